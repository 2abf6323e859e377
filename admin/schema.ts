import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { getSchemaFields, SchemaField } from '../forms/zod/index';
import { deepEqual } from '../runtime/index';

/** A Zod object. */
export type Schema = Parameters<typeof getSchemaFields>[0];
export type Output<S extends Schema> = StandardSchemaV1.InferOutput<S>;
export type Row = Record<string, unknown>;
export type Key = string | number;

export function isObject(value: unknown): value is Row {
  return typeof value === 'object' && value !== null;
}

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '';
}

/** JSON has dates as text. This makes dates of those where the schema has one. */
export function reviveDates(
  value: unknown,
  info: Pick<SchemaField, 'type' | 'item' | 'children' | 'branches'>,
): unknown {
  const { type, item, children = [], branches = [] } = info;
  if (type === 'date') return typeof value === 'string' && value ? new Date(value) : value;
  if (Array.isArray(value)) return item ? value.map((each) => reviveDates(each, item)) : value;
  if (!isObject(value) || children.length === 0) return value;
  const branch = branches.find(({ values }) => values.includes(value[children[0]?.key ?? ''] as string));
  const revived = [...children, ...(branch?.children ?? [])]
    .filter(({ key }) => key in value)
    .map((child) => [child.key, reviveDates(value[child.key], child)]);
  return { ...value, ...Object.fromEntries(revived) };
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

export function valueAt(record: object, path: readonly string[]): unknown {
  return path.reduce<unknown>((at, key) => (isObject(at) ? at[key] : undefined), record);
}

export function pick(record: Row, keys: readonly string[]): Row {
  return Object.fromEntries(keys.map((key) => [key, record[key]]));
}
