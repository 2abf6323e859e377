// Which fields an object or a union has, and which of them are one field in several branches.
import { type Child, childrenOf, everyChildOf, type GroupShape, type Shape } from '../../model/internal';
import { getOwn } from '../../runtime/internal';
import { toDefinition } from '../definition';
import { buildGroup } from '../group';
import type { Built, FormNode } from '../node-types';
import { areAlike } from './alike';
import { applyConditions, type Conditions } from './conditions';
import type { Override, SchemaOptions, Siblings, Values } from './plan';
import { blankOf, idleValueOf, isDeferred, type Start, toStartingValue } from './values';
import { only, type Variants, variantsInside } from './variants';
import { buildVaryingGroup, type Slot, type Views } from './varying-group';

/** One part to make. */
export interface Plan {
  key: string;
  shape: Shape;
  start: unknown;
  override: Override;
  /** For a field that several branches of a union share: its shape in each. */
  variants?: Variants;
  /** Whether it is a union's discriminator. */
  isTag?: boolean;
  /** Whether some branch of its union lacks it. */
  isOfBranch?: boolean;
  siblings?: Siblings;
}

interface GroupPlan {
  shape: GroupShape;
  start: unknown;
  override: Override;
  options: SchemaOptions;
  variants: Variants | undefined;
  buildChild(plan: Plan, group: FormNode): Built;
}

type SharedSlot = Slot & { shapes: Child[] };

const readsSiblings = ({ when, compute, options }: Override): boolean =>
  Boolean(when || compute || typeof options === 'function');

function tagsIn(shape: GroupShape): Shape[] {
  return shape.type === 'union' ? [shape.tag, ...shape.branches.flatMap((branch) => tagsIn(branch.shape))] : [];
}

function isInEveryBranch(shape: GroupShape, field: Shape[]): boolean {
  if (shape.type === 'object') return shape.children.some(([, child]) => field.includes(child));
  return field.includes(shape.tag) || shape.branches.every((branch) => isInEveryBranch(branch.shape, field));
}

export function buildSchemaGroup(plan: GroupPlan, numbers: Start, parent?: FormNode): Built {
  const { shape, start, override, options, buildChild } = plan;
  const overrideOf = (key: string): Override => getOwn(override.fields ?? {}, key) ?? {};
  const startOf = (child: Shape): unknown => toStartingValue(child, undefined, numbers);
  const startingBranch = new Map(childrenOf(shape, start));
  const planOf = ([key, child]: Child): Plan => {
    const isGiven = start !== undefined && startingBranch.get(key) === child;
    const fresh = (): unknown =>
      isDeferred(child) ? undefined : shape.absent && shape.type === 'object' ? idleValueOf(child) : startOf(child);
    return {
      key,
      shape: child,
      start: isGiven ? getOwn(start as Values, key) : fresh(),
      override: overrideOf(key),
      variants: variantsInside(shape, plan.variants, only(child)),
    };
  };
  const isDeferredNow = start === undefined;
  if (shape.type === 'object' && !isDeferredNow && !shape.children.some(([key]) => readsSiblings(overrideOf(key)))) {
    const definitions = shape.children.map((child) => [
      child[0],
      toDefinition((group) => buildChild(planOf(child), group)),
    ]);
    return buildGroup(Object.fromEntries(definitions), options, parent);
  }

  // A field of one name and kind is one field in all the branches that have it, so what was typed carries over.
  const slots: SharedSlot[] = [];
  const slotFor = new Map<Shape, Slot>();
  const all = everyChildOf(shape);
  for (const child of all) {
    const known = slots.find(
      ({ key, shapes }) => key === child[0] && areAlike((shapes[0] as Child)[1], child[1], numbers),
    );
    const slot: SharedSlot = known ?? {
      key: child[0],
      isTag: tagsIn(shape).includes(child[1]),
      shapes: [],
      build: (group, views) => buildSlot(slot.shapes, group, views),
    };
    slot.shapes.push(child);
    if (!known) slots.push(slot);
    slotFor.set(child[1], slot);
  }

  const blankAt = (key: string): unknown => blankOf((all.find(([name]) => name === key) as Child)[1]);
  const conditions = (values: Values): Conditions => applyConditions(values, (key) => overrideOf(key).when, blankAt);

  function buildSlot(children: Child[], group: FormNode, views: Views): Built {
    const child = children.find(([key, each]) => startingBranch.get(key) === each) ?? (children[0] as Child);
    const siblings = {
      current: () => conditions(views.current).visible,
      confirmed: () => conditions(views.confirmed).visible,
    };
    if (shape.type === 'object') return buildChild({ ...planOf(child), siblings }, group);
    const current = (): Shape => {
      const inBranch = childrenOf(shape, views.current);
      return children.find((each) => inBranch.some(([, other]) => other === each[1]))?.[1] ?? child[1];
    };
    const shapes = children.map(([, each]) => each);
    const variants = variantsInside(shape, plan.variants, { all: shapes, current });
    const [isTag, isOfBranch] = [tagsIn(shape).includes(child[1]), !isInEveryBranch(shape, shapes)];
    return buildChild({ ...planOf(child), siblings, variants, isTag, isOfBranch }, group);
  }

  const branch = (values: Values): Slot[] => childrenOf(shape, values).map(([, child]) => slotFor.get(child) as Slot);
  const choose = (values: Values): Slot[] => {
    const { isShown } = conditions(values);
    return branch(values).filter(({ key }) => isShown(key));
  };
  const deferred = isDeferredNow ? { blank: () => blankOf(shape) } : undefined;
  return buildVaryingGroup({ slots, choose, branch, deferred }, options, parent);
}
