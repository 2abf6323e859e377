// What a model's rules make of one record. The server enforces them and a device predicts them, from the same code.
import type { Row } from '../changes';
import { type Found, mapValues, valuesAt } from './field-paths';
import type { CollectionModel, Reference } from './types';

export const TAKEN = 'Already in use';
export const DANGLING = 'No such record';

/** The keys that a record holds in a field, as text. Empty text, like a missing field, names nothing. */
export function keysAt(record: Row | undefined, field: string): (Found & { key: string })[] {
  return valuesAt(record, field).flatMap((found) => (found.value === '' ? [] : { ...found, key: toTerm(found.value) }));
}

/** The text by which values are compared. It is the same in the database. */
export function toTerm(value: unknown): string {
  return value instanceof Date ? value.toJSON() : typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** What a record takes up of fields that are unique together: nothing if one is blank, and for a list each of its items. */
export function claimsOf(record: Row | undefined, fields: readonly string[]): { terms: string[]; paths: string[] }[] {
  return fields.reduce<ReturnType<typeof claimsOf>>(
    (claims, field) => {
      const found = keysAt(record, field);
      return claims.flatMap(({ terms, paths }) =>
        found.map(({ key, path }) => ({ terms: [...terms, key], paths: [...paths, path.join('.')] })),
      );
    },
    [{ terms: [], paths: [] }],
  );
}

/** A record that no longer refers to what is gone. `blank` takes the key's place, except in a list. */
export function withoutKeys(record: Row, { field }: Reference, isGone: (key: string) => boolean, blank?: null): Row {
  return mapValues(record, field.split('.'), (value) => (isGone(toTerm(value)) ? blank : value));
}

export function describeRestriction({ from, to, field }: Reference, key: string): string {
  return `"${key}" cannot be deleted from "${to}" while records of "${from}" refer to it in "${field}".`;
}

export function titleOf({ title, keyField }: CollectionModel, record: Row): string {
  const text = typeof title === 'function' ? title(record) : record[title];
  return String(text === undefined || text === null || text === '' ? record[keyField] : text);
}
