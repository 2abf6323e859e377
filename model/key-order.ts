// The order of a nested object's keys can be data, as that of questions in a `z.record`. A record's own fields have none.
import { deepEqual, getOwn, isPlainObject, setOwn } from '../runtime/internal';
import { arrange } from './arrange';
import { applyChanges, type Path, type Row, valueAt } from './changes';

/** The keys of the object at `path`, before and after an edit. */
export interface KeyOrder {
  path: Path;
  from: string[];
  to: string[];
}

export function keysOf(object: Row): string[] {
  return Object.keys(object).filter((key) => object[key] !== undefined);
}

/** Whether two values are equal, with the keys of their objects in the same order. */
export function isIdentical(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((x, i) => isIdentical(x, b[i]));
  if (!isPlainObject(a) || !isPlainObject(b)) return deepEqual(a, b);
  const [ours, theirs] = [keysOf(a), keysOf(b)];
  return ours.length === theirs.length && ours.every((key, i) => key === theirs[i] && isIdentical(a[key], b[key]));
}

export function isSameRecord(a: Row | undefined, b: Row | undefined): boolean {
  if (!a || !b) return a === b;
  return (
    Object.keys(a).every((key) => isIdentical(a[key], getOwn(b, key))) &&
    Object.keys(b).every((key) => b[key] === undefined || Object.hasOwn(a, key))
  );
}

/** The nested objects whose order does not follow from their changes, which put new keys last. */
export function diffKeyOrders(before: Row, after: Row, path: Path = []): KeyOrder[] {
  return Object.keys(after).flatMap((key) => {
    const [old, now] = [getOwn(before, key), after[key]];
    if (old === now || !isPlainObject(old) || !isPlainObject(now)) return [];
    const [from, to] = [keysOf(old), keysOf(now)];
    const expected = [...new Set([...from.filter((name) => getOwn(now, name) !== undefined), ...to])];
    const inner = diffKeyOrders(old, now, [...path, key]);
    return deepEqual(expected, to) ? inner : [{ path: [...path, key], from, to }, ...inner];
  });
}

/** Puts keys in order in a record that has had an edit's changes. `original` is the record before those. */
export function applyKeyOrders(record: Row, original: Row, orders: readonly KeyOrder[]): Row {
  return orders.reduce((result, { path, from, to }) => {
    const [object, was] = [valueAt(result, path), valueAt(original, path)];
    if (!isPlainObject(object) || !isPlainObject(was)) return result;
    const ordered: Row = {};
    for (const key of [...arrange(from, to, keysOf(was)), ...keysOf(object)]) {
      if (getOwn(object, key) !== undefined) setOwn(ordered, key, object[key]);
    }
    return isIdentical(object, ordered) ? result : applyChanges(result, [{ path, to: ordered }]);
  }, record);
}
