import type { StandardSchemaV1 } from '@standard-schema/spec';
import { deepEqual } from '../runtime/index';

/** The schema of an object, from Zod or from a library that offers JSON Schema. */
export type Schema = StandardSchemaV1;
export type Output<S extends Schema> = StandardSchemaV1.InferOutput<S>;
export type Row = Record<string, unknown>;
export type Key = string | number;

export function isObject(value: unknown): value is Row {
  return typeof value === 'object' && value !== null;
}

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '';
}

/** Whether a person would see a difference. All blanks are alike, and a file that was read again is the same file. */
export function isSame(a: unknown, b: unknown): boolean {
  if (isBlank(a) || isBlank(b)) return isBlank(a) && isBlank(b);
  if (a instanceof Blob && b instanceof Blob)
    return a.size === b.size && a.type === b.type && (a as File).name === (b as File).name;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => isSame(item, b[i]));
  const isRecord = (value: unknown): value is Row =>
    isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
  return isRecord(a) && isRecord(b) ? differences(a, b).length === 0 : deepEqual(a, b);
}

/** The fields in which two records differ. */
export function differences(a: Row, b: Row): string[] {
  return Object.keys({ ...a, ...b }).filter((key) => !isSame(a[key], b[key]));
}

/** The fields that an edit has changed. Inside one, even a blank counts, as it may be all there is to a new entry. */
export function editedKeys(base: Row, edited: Row): string[] {
  return Object.keys({ ...base, ...edited }).filter(
    (key) => !(isBlank(base[key]) && isBlank(edited[key])) && !deepEqual(base[key], edited[key]),
  );
}

export function valueAt(record: object, path: readonly string[]): unknown {
  return path.reduce<unknown>((at, key) => (isObject(at) ? at[key] : undefined), record);
}

export function pick(record: Row, keys: readonly string[]): Row {
  return Object.fromEntries(keys.map((key) => [key, record[key]]));
}

export function withValue(record: Row | undefined, [key = '', ...rest]: string[], value: unknown): Row {
  return { ...record, [key]: rest.length > 0 ? withValue(record?.[key] as Row | undefined, rest, value) : value };
}
