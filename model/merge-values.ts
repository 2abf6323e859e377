// The one walk behind every merge. It finds what one side changed, and a judge says what becomes of each change.
import { deepEqual, getOwn, isPlainObject, setOwn } from '../runtime/internal';
import { arrange } from './arrange';
import { readCells } from './cells';
import type { Path, Row } from './changes';
import { isIdentical, keysOf } from './key-order';
import { createFinder, createIdReader, pairItems } from './pair-items';

/** Ends the path of a change to the order of a list or an object. */
const ORDER = '(order)';

/** The smallest thing that `local` changed. A side is `undefined` where it lacks the field or the item. */
export interface Leaf {
  /** An item goes by its id or, with none, by its index in `base`. A new one without an id is `+` and its index in `local`. */
  path: Path;
  /** The same with indexes in `remote`. An item without an id that `remote` lacks is `+`. */
  at: Path;
  base: unknown;
  local: unknown;
  remote: unknown;
}

/** Gives the value that stands, or `undefined` for none. A move is made if it gives `leaf.local`. */
export type Judge = (leaf: Leaf) => unknown;

export function isMove({ path }: { path: Path }): boolean {
  return path.at(-1) === ORDER;
}

/** Whether a segment of a path has the form that stands for an item without an id. */
export function isIndex(segment: string | undefined): boolean {
  return /^\+?\d+$/.test(segment ?? '');
}

/** Takes a change only where the other side has made none. */
export const ifUnchanged: Judge = (leaf) =>
  isMove(leaf) || deepEqual(leaf.remote, leaf.base) ? leaf.local : leaf.remote;

/** `remote` with what `judge` makes of each change from `base` to `local`. It is `remote` itself if none is taken. */
export function mergeValues(
  base: unknown,
  local: unknown,
  remote: unknown,
  judge: Judge,
  path: Path = [],
  at: Path = path,
): unknown {
  if (isIdentical(base, local)) return remote;
  // Two people who each start an object or a list have both added to an empty one.
  const [object, list] = [base ?? {}, base ?? []];
  if (isPlainObject(object) && isPlainObject(local) && isPlainObject(remote))
    return mergeObjects(object, local, remote, judge, path, at);
  if (Array.isArray(list) && Array.isArray(local) && Array.isArray(remote))
    return mergeLists(list, local, remote, judge, path, at);
  return mergeWhole({ path, at, base, local, remote }, judge);
}

function mergeWhole(leaf: Leaf, judge: Judge): unknown {
  if (!deepEqual(leaf.base, leaf.local)) return judge(leaf);
  // At most the order of its keys has changed, which is nothing to dispute.
  return isIdentical(leaf.base, leaf.remote) && !isIdentical(leaf.base, leaf.local) ? leaf.local : leaf.remote;
}

function takesMoves({ path, at, ...sides }: Leaf, judge: Judge): () => boolean {
  return () => judge({ ...sides, path: [...path, ORDER], at: [...at, ORDER] }) === sides.local;
}

function mergeObjects(base: Row, local: Row, remote: Row, judge: Judge, path: Path, at: Path): Row {
  const values = new Map<string, unknown>();
  for (const key of new Set([...Object.keys(base), ...Object.keys(local)])) {
    const [from, to, theirs] = [getOwn(base, key), getOwn(local, key), getOwn(remote, key)];
    const value = from === to ? theirs : mergeValues(from, to, theirs, judge, [...path, key], [...at, key]);
    if (value !== theirs) values.set(key, value);
  }
  const keys =
    path.length === 0
      ? []
      : arrange(keysOf(base), keysOf(local), keysOf(remote), takesMoves({ path, at, base, local, remote }, judge));
  const merged: Row = {};
  for (const key of new Set([...keys, ...Object.keys(remote), ...values.keys()])) {
    const value = values.has(key) ? values.get(key) : getOwn(remote, key);
    if (value !== undefined) setOwn<unknown>(merged, key, value);
  }
  return values.size === 0 && isIdentical(merged, remote) ? remote : merged;
}

/** Stands for `undefined` in a list, where that is an item and not the lack of one. */
const HOLE = Symbol();

/** One item, with its index in each list that has it. */
interface Slot {
  base?: number;
  local?: number;
  remote?: number;
}

function mergeLists(base: unknown[], local: unknown[], remote: unknown[], judge: Judge, path: Path, at: Path): unknown {
  const [ours, theirs] = [readCells(base, local), remote === base ? undefined : readCells(base, remote)];
  const inPlace = { local: ours?.isInPlace, remote: theirs?.isInPlace };
  if (ours && theirs?.changed.size && (ours.hasRepeats || theirs.hasRepeats) && !(inPlace.local && inPlace.remote)) {
    if (![...ours.changed].some((index) => theirs.changed.has(index))) {
      // However either side's edit is read, it stays within cells that the other has left alone.
      const own = mergeItems(base, local, base, judge, path, at, { local: inPlace.local });
      if (own === base) return remote;
      if (deepEqual(own, local)) return remote.map((item, index) => (ours.changed.has(index) ? own[index] : item));
    } else if ((inPlace.local && theirs.hasShifts) || (inPlace.remote && ours.hasShifts)) {
      // One side has changed a cell whose item the other may have moved. Only a person can say which was meant.
      return mergeWhole({ path, at, base, local, remote }, judge);
    }
  }
  return mergeItems(base, local, remote, judge, path, at, inPlace);
}

/** @param inPlace the sides whose items go by their index */
function mergeItems(
  base: unknown[],
  local: unknown[],
  remote: unknown[],
  judge: Judge,
  path: Path,
  at: Path,
  inPlace: { local?: boolean; remote?: boolean },
): unknown[] {
  // A change's path must not depend on `remote`: a device looks it up in its edit alone.
  const [readId, readRemoteId] = [createIdReader(base, local), createIdReader(remote)];
  const original = base.map((_, index): Slot => ({ base: index }));
  const toSlots = (list: unknown[], isInPlace?: boolean): Slot[] =>
    isInPlace ? [...original] : pairItems(base, list, readId).map((was) => original[was ?? -1] ?? {});
  const [ours, theirs] = [toSlots(local, inPlace.local), toSlots(remote, inPlace.remote)];

  // What both sides brought in is one item. Two changes in place are not: they may be two boxes ticked.
  const isFresh = (list: unknown[], { base: was }: Slot, index: number): boolean =>
    was === undefined || (readId(list[index]) === undefined && !deepEqual(base[was], list[index]));
  const identify = (item: unknown): unknown => (readId(item) === undefined ? item : { id: readId(item) });
  const fresh = inPlace.remote
    ? []
    : [...remote.keys()].filter((index) => isFresh(remote, theirs[index] as Slot, index));
  const identities = remote.map(identify);
  const [findAdded, findChanged] = [true, false].map((isAdded) =>
    createFinder(
      identities,
      fresh.filter((index) => (theirs[index]?.base === undefined) === isAdded),
    ),
  ) as [ReturnType<typeof createFinder>, ReturnType<typeof createFinder>];
  theirs.forEach((slot, index) => void Object.assign(slot, { remote: index }));
  ours.forEach((slot, index) => {
    const item = local[index];
    if (
      inPlace.local ||
      !isFresh(local, slot, index) ||
      (slot.remote !== undefined && deepEqual(item, remote[slot.remote]))
    )
      return;
    const twin = findAdded(identify(item)) ?? (slot.base === undefined ? findChanged(item) : undefined);
    if (twin === undefined) return;
    const other = theirs[twin] as Slot;
    if (slot.base !== undefined && slot.remote !== undefined && isFresh(remote, slot, slot.remote)) {
      // Both made this of the item, and what seemed to be the other side's change of it is an addition.
      [theirs[slot.remote], theirs[twin]] = [other, slot];
      [slot.remote, other.remote] = [twin, slot.remote];
      return;
    }
    ours[index] = other.base === undefined ? other : { remote: twin };
    if (other.base === undefined) return;
    // They took one item out and put this one in.
    theirs[twin] = ours[index];
    other.remote = undefined;
  });
  ours.forEach((slot, index) => void Object.assign(slot, { local: index }));

  const itemOf = (list: unknown[], index: number | undefined): unknown =>
    index === undefined ? undefined : list[index] === undefined ? HOLE : list[index];
  const values = new Map<Slot, unknown>();
  for (const slot of new Set([...original, ...ours])) {
    const [from, to, other] = [itemOf(base, slot.base), itemOf(local, slot.local), itemOf(remote, slot.remote)];
    const id = readId(from ?? to);
    const here = [...path, id ?? String(slot.base ?? `+${slot.local}`)];
    const there = [...at, other === undefined ? (id ?? '+') : (readRemoteId(other) ?? String(slot.remote))];
    const start = from ?? (id !== undefined && other ? { id: (to as Row).id } : from);
    values.set(
      slot,
      id === undefined
        ? mergeWhole({ path: here, at: there, base: from, local: to, remote: other }, judge)
        : mergeValues(start, to, other, judge, here, there),
    );
  }
  const order = arrange(original, ours, theirs, takesMoves({ path, at, base, local, remote }, judge));
  const merged = [...new Set([...order, ...original])]
    .map((slot) => (values.has(slot) ? values.get(slot) : itemOf(remote, slot.remote)))
    .filter((item) => item !== undefined)
    .map((item) => (item === HOLE ? undefined : item));
  return merged.length === remote.length && merged.every((item, index) => item === remote[index]) ? remote : merged;
}
