import { getOwn } from '../../runtime/internal';
import { defineFormArray } from '../array';
import { build, toDefinition } from '../definition';
import { buildField } from '../field';
import { buildGroup } from '../group';
import type { FormNode } from '../node';
import type { Built } from '../part';
import type { FieldConfig, GroupOptions, TextFormat } from '../types';
import type { Parser } from './parser';
import { type Appearance, describeField, type SchemaField } from './schema-fields';
import { branchOf, type Child, childrenOf, type GroupShape, isGroup, type Shape } from './shape';
import { validationOf } from './validation';
import { blankOf, isBlank, isDeferred, toStartingValue } from './values';
import { buildVaryingGroup, type Slot } from './varying-group';

type Values = Record<string, unknown>;

/** The additions to one part of a schema form, with their types forgotten. */
export interface Override extends Partial<FieldConfig<unknown>>, Appearance {
  when?: (siblings: Values) => unknown;
  fields?: Record<string, Override>;
  item?: Override;
}

/** What all parts of one form share. */
export interface Toolkit {
  parser: Parser;
  formatOf(shape: Shape): Partial<TextFormat<unknown>>;
  required: string;
}

/** One part to make. */
export interface Plan {
  key: string;
  shape: Shape;
  start: unknown;
  override: Override;
  /** For a field that several branches of a union share: its shape in each, and the one that applies now. */
  variants?: { all: Shape[]; current(): Shape };
  /** Whether it is a union's discriminator. */
  isTag?: boolean;
}

type SharedSlot = Slot & { shapes: Child[] };

/** The options of a node that was made from a schema. */
export interface SchemaOptions extends GroupOptions<unknown> {
  describe(): SchemaField;
}

export function describeNode(node: FormNode): SchemaField {
  return (node.options as SchemaOptions).describe();
}

export function buildPart(tools: Toolkit, plan: Plan, parent?: FormNode): Built {
  const { key, shape, override, variants = { all: [shape], current: () => shape } } = plan;
  const initial = 'initial' in override ? toStartingValue(shape, override.initial) : plan.start;
  const validation = validationOf(tools.parser, plan.isTag ? [] : variants.all, variants.current, override);
  if (plan.isTag && shape.type === 'enum') {
    const isChosen = (value: unknown): boolean => shape.options.includes((value ?? shape.preset?.()) as string);
    validation.validators = [(value) => (isChosen(value) ? null : tools.required), ...(validation.validators ?? [])];
  }
  const options: SchemaOptions = { ...validation, describe: () => describeField(key, variants.current(), override) };

  if (isGroup(shape))
    return buildSchemaGroup(
      tools,
      { ...plan, start: initial },
      shape,
      { ...options, skip: shape.absent && ((values) => isBlank(shape, values)) },
      parent,
    );
  if (shape.type === 'array') {
    const rowPlan = (): Plan => ({
      key: '',
      shape: shape.item,
      start: toStartingValue(shape.item),
      override: override.item ?? {},
    });
    const row = () => toDefinition<unknown>((array) => buildPart(tools, rowPlan(), array));
    return build(defineFormArray(row, { ...options, initial: initial as never[] }), parent as FormNode, key);
  }
  const { parse, format } = { ...tools.formatOf(shape), ...override };
  return buildField({ ...options, initial, parse, format }, parent as FormNode);
}

function buildSchemaGroup(
  tools: Toolkit,
  plan: Plan,
  shape: GroupShape,
  options: GroupOptions<unknown>,
  parent?: FormNode,
): Built {
  const { start, override } = plan;
  const overrideOf = (key: string): Override => getOwn(override.fields ?? {}, key) ?? {};
  const startingBranch = new Map(childrenOf(shape, start));
  const planOf = ([key, child]: Child): Plan => {
    const isGiven = start !== undefined && startingBranch.get(key) === child;
    const fresh = (): unknown =>
      isDeferred(child) ? undefined : shape.absent && shape.type === 'object' ? blankOf(child) : toStartingValue(child);
    return { key, shape: child, start: isGiven ? getOwn(start as Values, key) : fresh(), override: overrideOf(key) };
  };
  const isDeferredNow = start === undefined;
  if (shape.type === 'object' && !isDeferredNow && shape.children.every(([key]) => !overrideOf(key).when)) {
    const definitions = shape.children.map((child) => [
      child[0],
      toDefinition((group) => buildPart(tools, planOf(child), group)),
    ]);
    return buildGroup(Object.fromEntries(definitions), options, parent);
  }

  // A field of one name and kind is one field in all the branches that have it, so what was typed carries over.
  // One that starts otherwise is apart, or a branch would send another's default.
  const slots: SharedSlot[] = [];
  const identify = ([, child]: Child): unknown =>
    isGroup(child) || child.type === 'array'
      ? child.schema
      : JSON.stringify([child.type, child.format, 'options' in child && child.options, `${toStartingValue(child)}`]);
  const slotFor = new Map<Shape, Slot>();
  const all =
    shape.type === 'object'
      ? shape.children
      : shape.branches.flatMap(({ tags }) => childrenOf(shape, { [shape.discriminator]: tags[0] }));
  for (const child of all) {
    const known = slots.find(
      ({ key, shapes }) =>
        key === child[0] && (shapes[0]?.[1] === child[1] || identify(shapes[0] as Child) === identify(child)),
    );
    const slot: SharedSlot = known ?? {
      key: child[0],
      shapes: [],
      build: (group: FormNode) => buildSlot(slot.shapes, group),
    };
    slot.shapes.push(child);
    if (!known) slots.push(slot);
    slotFor.set(child[1], slot);
  }

  function buildSlot(children: Child[], group: FormNode): Built {
    const child = children.find(([key, each]) => startingBranch.get(key) === each) ?? (children[0] as Child);
    if (shape.type === 'object') return buildPart(tools, planOf(child), group);
    const current = (): Shape => {
      const tag = group.children().get(shape.discriminator)?.value();
      const inBranch = branchOf(shape, { [shape.discriminator]: tag })?.shape.children;
      return children.find((each) => inBranch?.some(([, other]) => other === each[1]))?.[1] ?? child[1];
    };
    const variants = { all: children.map(([, each]) => each), current };
    return buildPart(tools, { ...planOf(child), variants, isTag: child[1] === shape.tag }, group);
  }

  const branch = (values: Values): Slot[] => childrenOf(shape, values).map(([, child]) => slotFor.get(child) as Slot);
  const choose = (values: Values): Slot[] =>
    branch(values).filter(({ key }) => {
      const { when } = overrideOf(key);
      return !when || when(values);
    });
  const deferred = isDeferredNow ? { blank: () => blankOf(shape) } : undefined;
  return buildVaryingGroup({ slots, choose, branch, deferred }, options, parent);
}
