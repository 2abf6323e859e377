// What a CSV file never holds of a record: its files and its passwords.
import type { SchemaField } from '../../model/index';
import { isObject, type Row } from '../schema';

export type Info = Partial<SchemaField> | undefined;

export const isFileField = (info: Info): boolean => info?.type === 'file' || info?.item?.type === 'file';

export const isPlain = (value: unknown): value is Row =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype;

/** The field `key` of an object, or of the branch of a union that `value` is. */
export function childOf(info: Info, value: Row, key: string): Info {
  const { children = [], branches } = info ?? {};
  const branch = branches?.find(({ values }) => values.includes(value[children[0]?.key ?? ''] as string));
  return [...children, ...(branch?.children ?? [])].find((child) => child.key === key);
}

/** A value without its files and passwords, at any depth. The files are added to `files`. */
export function withoutUnseen(value: unknown, info: Info, files: unknown[] = []): unknown {
  if (isFileField(info) || value instanceof Blob) return void files.push(...[value].flat().filter(Boolean));
  if (info?.widget === 'password') return undefined;
  if (Array.isArray(value)) return value.map((item) => withoutUnseen(item, info?.item, files));
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, part]) => [key, withoutUnseen(part, childOf(info, value, key), files)]),
  );
}

/** The passwords that would have a column of their own. */
export function passwordsOf(fields: SchemaField[], above: string[] = []): { path: string[]; info: SchemaField }[] {
  return fields.flatMap((info) => {
    const path = [...above, info.key];
    if (info.widget === 'password') return [{ path, info }];
    return info.type === 'object' ? passwordsOf(info.children ?? [], path) : [];
  });
}
