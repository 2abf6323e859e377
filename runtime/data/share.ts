import { deepEqual, getOwn, isPlainObject, setOwn } from './objects';

/** Below this depth nothing is shared, which also ends the walk of a value that contains itself. */
const MAX_DEPTH = 20;

/** `next`, with every part that equals one of `previous` replaced by that, so that nothing is drawn again for it. */
export function shareUnchanged<T>(previous: unknown, next: T, depth = 0): T {
  if (previous === next || depth > MAX_DEPTH) return next;
  if (Array.isArray(previous) && Array.isArray(next)) {
    let byContent: Map<unknown, unknown> | undefined;
    const items = next.map((item, index) => {
      const shared = shareUnchanged(previous[index], item, depth + 1);
      if (shared === previous[index] || !isPlainObject(item)) return shared;
      // The row may only have moved.
      byContent ??= new Map(previous.map((row) => [fingerprint(row), row]));
      const moved = byContent.get(fingerprint(item));
      return moved && shareUnchanged(moved, item, depth + 1) === moved ? moved : shared;
    });
    return (
      items.length === previous.length && items.every((item, index) => item === previous[index]) ? previous : items
    ) as T;
  }
  if (!isPlainObject(previous) || !isPlainObject(next))
    return next instanceof Date && deepEqual(previous, next) ? (previous as T) : next;
  const copy: Record<string, unknown> = {};
  let isSame = Object.keys(previous).length === Object.keys(next).length;
  for (const key of Object.keys(next)) {
    setOwn(copy, key, shareUnchanged(getOwn(previous, key), next[key], depth + 1));
    isSame &&= Object.hasOwn(previous, key) && copy[key] === previous[key];
  }
  return (isSame ? previous : copy) as T;
}

function fingerprint(row: unknown): unknown {
  try {
    return JSON.stringify(row);
  } catch {
    return row;
  }
}
