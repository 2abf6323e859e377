import { computed, signal } from '../../runtime/index';
import { getOwn, setOwn } from '../../runtime/internal';
import { changesIn } from '../group';
import { createNode, type FormNode, write } from '../node';
import { type Built, expose } from '../part';
import type { GroupOptions } from '../types';

type Values = Record<string, unknown>;

/** A place for a child. Several may have one key, as long as only one of them is shown at a time. */
export interface Slot {
  key: string;
  /** Called when the child is first needed. */
  build(parent: FormNode): Built;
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
  options: GroupOptions<never>,
  parent?: FormNode,
): Built {
  const isOpen = signal(!deferred);
  const built = new Map<Slot, Built>();
  const childAt = (slot: Slot): Built => {
    const child = built.get(slot) ?? write(() => slot.build(node));
    built.set(slot, child);
    return child;
  };
  const byKey = new Map<string, Slot[]>();
  for (const slot of slots) byKey.set(slot.key, [...(byKey.get(slot.key) ?? []), slot]);
  const lazily = (read: (candidates: Slot[]) => unknown): Values => {
    const properties = [...byKey].map(([key, candidates]) => [key, { enumerable: true, get: () => read(candidates) }]);
    return Object.defineProperties({}, Object.fromEntries(properties));
  };
  const pick = (candidates: Slot[], values: Values): Built =>
    childAt((candidates[1] && branch(values).find((slot) => candidates.includes(slot))) || (candidates[0] as Slot));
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

  const node: FormNode = createNode(parent, options, {
    value: computed(() => gather(shown(), (child) => child.value())),
    baseline: () => gather(isOpen() ? choose(confirmed) : [], (child) => child.baseline()),
    children: computed(() => new Map(shown().map((slot) => [slot.key, childAt(slot).node]))),
    everyChild: () => [...built.values()].map((child) => child.node),
    load(given) {
      const values = (given ?? (isOpen() ? deferred?.blank() : undefined)) as Values | undefined;
      if (!values) return;
      isOpen.set(true);
      const loadInto = (slot: Slot): void => {
        if (Object.hasOwn(values, slot.key)) childAt(slot).node.load(getOwn(values, slot.key));
      };
      // What decides the branch is loaded first. Of the slots that share a key, only that branch's gets its value.
      for (const [only, ...others] of byKey.values()) if (others.length === 0) loadInto(only as Slot);
      for (const slot of branch(confirmed)) if (byKey.get(slot.key)?.[1]) loadInto(slot);
    },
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
