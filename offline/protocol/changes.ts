import { deepEqual, getOwn, isPlainObject, setOwn } from '../../runtime/internal';

type Row = Record<string, unknown>;

export type Path = string[];

/** A field that went from one value to another. A side is `undefined` where the field is absent. */
export interface Change {
  path: Path;
  from?: unknown;
  to?: unknown;
}

/** The fields that differ. It looks inside nested objects; an array, a date or a file is one value. */
export function diff(before: Row, after: Row, prefix: Path = []): Change[] {
  const changes: Change[] = [];
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const from = getOwn(before, key);
    const to = getOwn(after, key);
    if (from === to) continue;
    if (isPlainObject(from) && isPlainObject(to)) changes.push(...diff(from, to, [...prefix, key]));
    else if (!deepEqual(from, to)) changes.push({ path: [...prefix, key], from, to });
  }
  return changes;
}

export function valueAt(record: unknown, path: Path): unknown {
  return path.reduce((value, key) => (isPlainObject(value) ? getOwn(value, key) : undefined), record);
}

/** A copy of `record` with `value` at `path`, or without that field if `value` is `undefined`. */
export function withValue(record: unknown, path: Path, value: unknown): unknown {
  const [key, ...rest] = path;
  if (key === undefined) return value;
  const copy = isPlainObject(record) ? { ...record } : {};
  const next = withValue(getOwn(copy, key), rest, value);
  if (next === undefined) delete copy[key];
  else setOwn(copy, key, next);
  return copy;
}

/** A copy of `record` with one side of each change written into it, whatever was there. */
export function applyChanges(record: Row, changes: readonly Change[], side: 'from' | 'to' = 'to'): Row {
  return changes.reduce((result, change) => withValue(result, change.path, change[side]) as Row, record);
}

/** Whether one path is the other or lies inside it. */
export function overlaps(a: Path, b: Path): boolean {
  return a.every((key, index) => index >= b.length || key === b[index]);
}
