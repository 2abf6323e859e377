import type { SchemaField } from '../../model/index';
import { type Child, describeDeeply, readRecordShape, recordFieldsOf, type Shape } from '../../model/internal';
import type { Schema } from '../schema';

/** A field that has a column of its own. An object's fields are columns named with dots. */
export interface CsvField {
  key: string;
  label: string;
  path: string[];
  info: SchemaField;
  shape: Shape;
  /** Whether it may be absent: by its own schema, or because an object around it may. */
  isOptional: boolean;
  /** The objects around it, from the outermost. */
  groups: CsvField[];
}

export function csvFieldsOf(schema: Schema): CsvField[] {
  const flatten = ([key, shape]: Child, above?: CsvField): CsvField[] => {
    const info = describeDeeply([key, shape]);
    const path = [...(above?.path ?? []), info.key];
    const label = above ? `${above.label}: ${info.label}` : info.label;
    const groups = above ? [...above.groups, above] : [];
    const field = {
      key: path.join('.'),
      label,
      path,
      info,
      shape,
      isOptional: !info.required || Boolean(above?.isOptional),
      groups,
    };
    if (info.type === 'object' && info.children?.length && shape.type === 'object')
      return shape.children.flatMap((child) => flatten(child, field));
    return info.type === 'file' || info.item?.type === 'file' ? [] : [field];
  };
  return recordFieldsOf(readRecordShape(schema)).flatMap((child) => flatten(child));
}

/** "Zip Code", "zip_code" and "ZIPCODE" are one name. */
export function simplify(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The positions of the headers that name a field: exactly, or else by its key, or else by its label. */
export function findColumns({ key, label }: Pick<CsvField, 'key' | 'label'>, headers: readonly string[]): number[] {
  const tests = [
    (header: string) => header === key,
    ...[key, label].map((name) => (header: string) => simplify(header) === (simplify(name) || name)),
  ];
  for (const test of tests) {
    const found = headers.flatMap((header, i) => (test(header) ? i : []));
    if (found.length > 0) return found;
  }
  return [];
}
