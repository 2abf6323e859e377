import { computed, signal } from '../../runtime/index';
import { getOwn, setOwn } from '../../runtime/internal';
import { changesIn } from '../group';
import { createNode, write } from '../node';
import type { Built, FormNode, NodeOptions } from '../node-types';
import { expose } from '../part';
import type { Values } from './plan';

/** A group's values, with and without the person's edits, also those that are hidden. Reading one follows it. */
export type Views = Record<'current' | 'confirmed', Values>;

/** A place for a child. Several may have one key, as long as only one of them is shown at a time. */
export interface Slot {
  key: string;
  /** Whether it is a discriminator. */
  isTag?: boolean;
  /** Called when the child is first needed. */
  build(parent: FormNode, views: Views): Built;
}

export interface Variation {
  slots: Slot[];
  /** The slots to show, in order. `values` is read lazily, so only what decides the matter is followed. */
  choose(values: Values): Slot[];
  /** The slots of the branch that `values` chooses, also those that a condition hides. */
  branch(values: Values): Slot[];
  /** For a group that has no children until it is given values or its `fields` are used: what it holds when emptied. */
  deferred?: { blank(): unknown };
}

/**
 * Makes a group whose children depend on its values: a union, an object with conditional fields, or one that holds
 * itself. A child that is not shown is not validated and has no key in the values, but keeps what was typed in it.
 */
export function buildVaryingGroup(
  { slots, choose, branch, deferred }: Variation,
  options: NodeOptions,
  parent?: FormNode,
): Built {
  const isOpen = signal(!deferred);
  const built = new Map<Slot, Built>();
  const childAt = (slot: Slot): Built => {
    const child = built.get(slot) ?? write(() => slot.build(node, { current, confirmed }));
    built.set(slot, child);
    return child;
  };
  const byKey = new Map<string, Slot[]>();
  for (const slot of slots) byKey.set(slot.key, [...(byKey.get(slot.key) ?? []), slot]);
  const lazily = (read: (candidates: [Slot, ...Slot[]]) => unknown): Values => {
    const properties = [...byKey].map(([key, candidates]) => [
      key,
      { enumerable: true, get: () => read(candidates as [Slot]) },
    ]);
    return Object.defineProperties({}, Object.fromEntries(properties));
  };
  // A discriminator inside a branch is read while the branch is being worked out.
  const picking = new Set<Slot[]>();
  const pick = (candidates: Slot[], values: Values): Built => {
    if (!candidates[1] || picking.has(candidates)) return childAt(candidates[0] as Slot);
    picking.add(candidates);
    try {
      return childAt(branch(values).find((slot) => candidates.includes(slot)) ?? (candidates[0] as Slot));
    } finally {
      picking.delete(candidates);
    }
  };
  const viewOf = (read: (child: FormNode) => unknown): Values => {
    const view: Values = lazily((candidates) => read(pick(candidates, view).node));
    return view;
  };
  const [current, confirmed] = [viewOf((child) => child.value()), viewOf((child) => child.baseline())];

  const shown = computed(() => (isOpen() ? choose(current) : []), {
    equals: (a, b) => a.length === b.length && a.every((slot, index) => slot === b[index]),
  });
  const gather = (chosen: Slot[], read: (child: FormNode) => unknown): Values | undefined =>
    isOpen() ? Object.fromEntries(chosen.map((slot) => [slot.key, read(childAt(slot).node)])) : undefined;

  /** Of the slots that share a key, only that of the branch which `given` chooses gets its value. */
  function fill(given: unknown, how: 'load' | 'edit'): void {
    const values = (given ?? (isOpen() ? deferred?.blank() : undefined)) as Values | undefined;
    if (!values) return;
    isOpen.set(true);
    const fillIn = (slot: Slot): void => {
      if (Object.hasOwn(values, slot.key)) childAt(slot).node[how](getOwn(values, slot.key));
    };
    const held = how === 'load' ? confirmed : current;
    for (const [only, ...others] of byKey.values()) if (others.length === 0) fillIn(only as Slot);
    const next = lazily(([{ key }]) => (Object.hasOwn(values, key) ? values[key] : held[key]));
    for (const slot of branch(next)) if (byKey.get(slot.key)?.[1]) fillIn(slot);
  }

  const node: FormNode = createNode(parent, options, {
    value: computed(() => gather(shown(), (child) => child.value())),
    baseline: () => gather(isOpen() ? choose(confirmed) : [], (child) => child.baseline()),
    children: computed(() => new Map(shown().map((slot) => [slot.key, childAt(slot).node]))),
    baselineChildren: () => new Map((isOpen() ? choose(confirmed) : []).map((slot) => [slot.key, childAt(slot).node])),
    everyChild: () => [...built.values()].map((child) => child.node),
    load(given) {
      const edited = shown().filter((slot) => childAt(slot).node.dirty());
      const chosen = shown().flatMap((slot) =>
        slot.isTag ? [[childAt(slot).node, childAt(slot).node.value()] as const] : [],
      );
      fill(given, 'load');
      // Fresh data of another branch would take the person's edits out of sight.
      if (edited.some((slot) => !branch(current).includes(slot))) for (const [tag, value] of chosen) tag.edit(value);
    },
    edit: (given) => fill(given, 'edit'),
    changes() {
      const before = choose(confirmed);
      const changes: Values = {};
      for (const slot of before) if (!shown().includes(slot)) setOwn<unknown>(changes, slot.key, undefined);
      for (const slot of shown()) {
        const child = childAt(slot).node;
        if (!before.includes(slot)) setOwn(changes, slot.key, child.value());
        else if (child.dirty()) setOwn(changes, slot.key, changesIn(child));
      }
      return changes;
    },
    open: deferred && (() => write(() => isOpen.set(true))),
  });
  const fields = lazily((candidates) => {
    node.open?.();
    return pick(candidates, current).part;
  });
  return expose(node, { fields, values: node.value });
}
