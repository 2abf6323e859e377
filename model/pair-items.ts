// Works out which item of a list has become which, given only the list before and after.
import { deepEqual, getOwn, isPlainObject } from '../runtime/internal';
import { findMoved } from './arrange';

/** Past this many comparisons, changed items are paired by their place alone. */
const MAX_COMPARISONS = 10_000;

export function idOf(item: unknown): string | undefined {
  const id = isPlainObject(item) ? getOwn(item, 'id') : undefined;
  return typeof id === 'string' || typeof id === 'number' ? String(id) : undefined;
}

/** Gives an item's id, unless one of the lists has that id twice. */
export function createIdReader(...lists: (readonly unknown[])[]): (item: unknown) => string | undefined {
  const repeated = new Set<string | undefined>();
  for (const list of lists) {
    const seen = new Set<string | undefined>();
    for (const id of list.map(idOf)) (seen.has(id) ? repeated : seen).add(id);
  }
  return (item) => (repeated.has(idOf(item)) ? undefined : idOf(item));
}

/** Returns the function that takes, of these indexes into `list`, the first whose item equals a value. */
export function createFinder(list: readonly unknown[], indexes: number[]): (value: unknown) => number | undefined {
  const buckets = new Map<string, number[]>();
  for (const index of indexes.toReversed()) {
    const key = fingerprint(list[index]);
    if (!buckets.get(key)?.push(index)) buckets.set(key, [index]);
  }
  return (value) => {
    const bucket = buckets.size > 0 ? buckets.get(fingerprint(value)) : undefined;
    const at = bucket?.findLastIndex((index) => deepEqual(list[index], value)) ?? -1;
    return at < 0 ? undefined : bucket?.splice(at, 1)[0];
  };
}

/** The lists with a small number for each item, which is the same for equal ones. */
export function numberValues(...lists: (readonly unknown[])[]): number[][] {
  const [values, buckets] = [[] as unknown[], new Map<string, number[]>()];
  const toNumber = (item: unknown): number => {
    const key = fingerprint(item);
    const known = buckets.get(key)?.find((number) => deepEqual(values[number], item));
    if (known !== undefined) return known;
    if (!buckets.get(key)?.push(values.length)) buckets.set(key, [values.length]);
    return values.push(item) - 1;
  };
  return lists.map((list) => Array.from(list, toNumber));
}

/** The same for equal values, and mostly different for others. */
function fingerprint(value: unknown): string {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map)
    return `[${Array.from(value, fingerprint)}]`;
  if (!isPlainObject(value)) return String(value instanceof Date ? +value : value instanceof Blob ? value.size : value);
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${fields.map(([key, item]) => key + fingerprint(item)).sort()}}`;
}

/**
 * For each item of `after`, the index in `before` of the item that it was, or `undefined` if it is new. Items go by
 * their id, then by equal content. One that stands where another has gone, or is much like it, is that one changed.
 */
export function pairItems(
  before: readonly unknown[],
  after: readonly unknown[],
  readId = createIdReader(before, after),
): (number | undefined)[] {
  const pairs: (number | undefined)[] = after.map(() => undefined);
  const taken = new Set<number>();
  const pair = (now: number, was: number | undefined): void => {
    if (was === undefined) return;
    pairs[now] = was;
    taken.add(was);
  };
  const gone = (): number[] => [...before.keys()].filter((at) => !taken.has(at) && readId(before[at]) === undefined);
  const come = (): number[] =>
    [...after.keys()].filter((at) => pairs[at] === undefined && readId(after[at]) === undefined);

  const byId = new Map(before.map((item, index) => [readId(item), index]));
  byId.delete(undefined);
  // Of several items with one id, it is the unchanged one that was there before, or else the first.
  const namesakes = new Map<number, number>();
  after.forEach((item, index) => {
    const was = byId.get(readId(item));
    if (was === undefined) return;
    const first = namesakes.get(was);
    if (first === undefined || (deepEqual(before[was], item) && !deepEqual(item, after[first])))
      namesakes.set(was, index);
  });
  for (const [was, now] of namesakes) pair(now, was);

  // Where values repeat, those that have kept their place come first.
  const pairInPlace = (now: number, was: number): boolean => {
    if (now < 0 || was < 0 || was >= before.length || taken.has(was) || pairs[now] !== undefined) return false;
    if (!deepEqual(before[was], after[now])) return false;
    pair(now, was);
    return true;
  };
  const growth = after.length - before.length;
  for (let at = 0; at < after.length && (pairInPlace(at, at) || growth === 0); ) at++;
  for (let at = after.length - 1; pairInPlace(at, at - growth); ) at--;
  const findEqual = createFinder(before, gone());
  for (const index of come()) pair(index, findEqual(after[index]));

  const [old, fresh] = [gone(), come()];
  if (old.length === 0 || fresh.length === 0) return pairs;
  const [oldGaps, freshGaps] = numberGaps(before, pairs);
  if (old.length * fresh.length <= MAX_COMPARISONS) {
    const candidates = fresh.flatMap((now) =>
      old.map((was) => {
        const score = likeness(before[was], after[now]);
        const isInPlace = oldGaps[was] === freshGaps[now];
        return { now, was, score: isInPlace ? score * 2 : score > 0.5 && isPlainObject(after[now]) ? score : 0 };
      }),
    );
    for (const { now, was } of candidates.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)) {
      if (pairs[now] === undefined && !taken.has(was)) pair(now, was);
    }
  }
  const findInGap = createFinder(oldGaps, gone());
  for (const index of come()) pair(index, findInGap(freshGaps[index]));
  return pairs;
}

/** For each item of either list, how many of the paired items that did not move are in front of it. */
function numberGaps(before: readonly unknown[], pairs: (number | undefined)[]): [number[], number[]] {
  const paired = pairs.filter((index) => index !== undefined);
  const moved = findMoved(new Map(paired.map((index) => [index, index])), paired);
  const fixed = new Set<number | undefined>(paired.filter((index) => !moved.has(index)));
  const count = (indexes: (number | undefined)[]): number[] => {
    let gap = 0;
    return indexes.map((index) => (fixed.has(index) ? ++gap : gap));
  };
  return [count([...before.keys()]), count(pairs)];
}

/** From 0 to 1: the share of two objects' fields that are equal, or of two texts' ends that are, if it is half or more. */
export function likeness(a: unknown, b: unknown): number {
  if (isPlainObject(a) && isPlainObject(b)) {
    const keys = [...new Set([...Object.keys(a), ...Object.keys(b)])];
    const shares = keys.map((key) => (deepEqual(getOwn(a, key), getOwn(b, key)) ? 1 : likeness(a[key], b[key]) / 2));
    return shares.reduce((sum, share) => sum + share, 0) / keys.length;
  }
  if (typeof a !== 'string' || typeof b !== 'string') return 0;
  const shortest = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shortest && a[head] === b[head]) head++;
  while (head + tail < shortest && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return head + tail >= shortest / 2 ? (head + tail) / Math.max(a.length, b.length) : 0;
}
