// A collection's fields by their dotted names, which go into objects and through lists.
import type { SchemaField } from '../../model/index';
import { mapField } from '../../model/internal';
import type { Live } from '../../runtime/index';
import type { Collection } from './collection';

export interface Field extends SchemaField {
  /** The collection whose keys it holds. */
  reference?: Live<Collection>;
}

/** The fields inside an object, inside any branch of a union, or inside a list's items. */
export function fieldsIn(info: Field): Field[] {
  return info.item ? fieldsIn(info.item) : [info, ...(info.branches ?? [])].flatMap(({ children = [] }) => children);
}

/** For each step of a dotted name, the fields that it names: several, where the branches of a union share one. */
export function stepsTo(fields: Field[], name: string): Field[][] {
  let inside = fields;
  return name.split('.').map((key) => {
    const found = inside.filter((each) => each.key === key);
    inside = found.flatMap(fieldsIn);
    return found;
  });
}

/** Notes on a field, and on its items, that it holds keys. */
export function markReference(info: Field | undefined, reference: Field['reference']): void {
  for (let at = info; at; at = at.item) at.reference = reference;
}

/** Whether `name` is one of `names`, or lies inside one. */
export function isAmong(name: string, names: readonly string[]): boolean {
  return names.some((each) => `${name}.`.startsWith(`${each}.`));
}

export function withoutFields<T>(record: T, names: readonly string[]): T {
  return names.reduce((rest, name) => mapField(rest, name.split('.'), () => undefined), record);
}
