// Follows a field's dotted name through a record, into every item of the lists on the way.
import { getOwn, isPlainObject, setOwn } from '../../runtime/internal';
import type { Path, Row } from '../changes';

export interface Found {
  /** With the index of each item, as a field's error has it. */
  path: Path;
  value: unknown;
}

/** The values of a field. A list or a set gives its items, and what is `undefined` or `null` is left out. */
export function valuesAt(record: unknown, field: string): Found[] {
  const names = field.split('.');
  const found: Found[] = [];
  const visit = (value: unknown, depth: number, path: Path): void => {
    const name = names[depth];
    if (Array.isArray(value) || value instanceof Set)
      [...value].forEach((item, index) => void visit(item, depth, [...path, String(index)]));
    else if (name === undefined) value === undefined || value === null || found.push({ path, value });
    else if (isPlainObject(value)) visit(getOwn(value, name), depth + 1, [...path, name]);
  };
  visit(record, 0, []);
  return found;
}

/**
 * Replaces what a field holds, and shares all that stays the same. `undefined` removes the field.
 * @param names the field's path from `value` on
 */
export function mapField<T>(value: T, names: readonly string[], change: (held: unknown) => unknown): T {
  const [name, ...rest] = names;
  if (name === undefined) return change(value) as T;
  if (Array.isArray(value)) return mapItems(value, (item) => mapField(item, names, change)) as T;
  if (value instanceof Set) {
    const items = [...value];
    const mapped = mapField(items, names, change);
    return mapped === items ? value : (new Set(mapped) as T);
  }
  if (!isPlainObject(value) || !Object.hasOwn(value, name)) return value;
  const next = mapField(value[name], rest, change);
  if (next === value[name]) return value;
  const copy: Row = { ...value };
  if (next === undefined) delete copy[name];
  else setOwn<unknown>(copy, name, next);
  return copy as T;
}

/** The same for each of the values that `valuesAt` finds. An item of a list that becomes `undefined` or `null` leaves it. */
export function mapValues<T>(value: T, names: readonly string[], change: (value: unknown) => unknown): T {
  const each = (held: unknown): unknown => {
    if (!Array.isArray(held) && !(held instanceof Set))
      return held === undefined || held === null ? held : change(held);
    const items = [...held];
    const mapped = mapItems(items, each);
    if (mapped === items) return held;
    const left = mapped.filter((item, index) => item === items[index] || (item !== undefined && item !== null));
    return held instanceof Set ? new Set(left) : left;
  };
  return mapField(value, names, each);
}

function mapItems(items: unknown[], change: (item: unknown) => unknown): unknown[] {
  const mapped = items.map((item) => change(item));
  return mapped.every((item, index) => item === items[index]) ? items : mapped;
}
