import { deepEqual, getOwn, isPlainObject, setOwn } from '../runtime/internal';

/** A record, before any schema has given it a type. */
export type Row = Record<string, unknown>;

export type Path = string[];

/** A field that went from one value to another. A side is `undefined` where the field is absent. */
export interface Change {
  path: Path;
  from?: unknown;
  to?: unknown;
}

/** The fields that differ. It looks inside nested objects; an array, a date or a file is one value. */
export function diff(before: Row, after: Row, isEqual = deepEqual, prefix: Path = []): Change[] {
  const changes: Change[] = [];
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const from = getOwn(before, key);
    const to = getOwn(after, key);
    if (from === to) continue;
    if (isPlainObject(from) && isPlainObject(to)) {
      for (const change of diff(from, to, isEqual, [...prefix, key])) changes.push(change);
    } else if (!isEqual(from, to)) changes.push({ path: [...prefix, key], from, to });
  }
  return changes;
}

export function valueAt(record: unknown, path: Path): unknown {
  return path.reduce((value, key) => (isPlainObject(value) ? getOwn(value, key) : undefined), record);
}

/**
 * `record` with one side of each change written into it, whatever was there. A side that is `undefined` removes the
 * field. Each object on the way is copied once, and the rest is shared.
 */
export function applyChanges<R extends Row | undefined>(
  record: R,
  changes: readonly Change[],
  side: 'from' | 'to' = 'to',
): R {
  const copies = new Set<unknown>();
  const write = (target: unknown, path: Path, depth: number, value: unknown): unknown => {
    const key = path[depth];
    if (key === undefined) return value;
    const copy = copies.has(target) ? (target as Row) : isPlainObject(target) ? { ...target } : {};
    const next = write(getOwn(copy, key), path, depth + 1, value);
    copies.add(copy);
    if (next === undefined) delete copy[key];
    else setOwn<unknown>(copy, key, next);
    return copy;
  };
  return changes.reduce((result, change) => write(result, change.path, 0, change[side]) as R, record);
}

/** Whether one path is the other or lies inside it. */
export function overlaps(a: Path, b: Path): boolean {
  return a.every((key, index) => index >= b.length || key === b[index]);
}
