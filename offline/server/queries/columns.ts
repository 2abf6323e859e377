// SQL for the fields of a stored record. Queries and indexes are made from the same pieces, so that they match.
import type { CollectionModel, Reference } from '../../../model/index';
import { isMomentText, shapeOfField } from '../../../model/internal';
import { encodeWithFiles } from '../../protocol/attachments';
import { toJsonb, toStoredText } from '../jsonb';

/** Takes a value, and gives the SQL that stands for it. */
export type Param = (value: unknown) => string;

export interface Statement {
  params: unknown[];
  param: Param;
}

/** The parameters of a statement on one collection. `$1` is the space and `$2` the collection. */
export function createStatement(space: string, collection: string): Statement {
  const params: unknown[] = [space, collection];
  return { params, param: (value) => `$${params.push(value)}` };
}

export const IN_COLLECTION = 'space = $1 AND collection = $2';

/**
 * The same, beside a `holdsAny` that has an index. It keeps the planner off the primary key, which looks cheaper for a
 * collection that the statistics do not know, and reads all its records.
 */
export const IN_COLLECTION_BY_TERMS = "space || '' = $1 AND collection = $2";

/** A name that starts with $ is stored with another. */
export function toStoredPath(field: string): string[] {
  return toStoredText(field)
    .split('.')
    .map((name) => (name.startsWith('$') ? `$${name}` : name));
}

/** Finds a field's values, through a list at each step. */
export function toJsonPath(field: string): string {
  return `$${toStoredPath(field)
    .map((name) => `.${JSON.stringify(name)}`)
    .join('')}[*]`;
}

export function jsonOf(field: string, param: Param): string {
  return `(data #> ${param(toStoredPath(field))}::text[])`;
}

export function numberOf(value: string): string {
  return `(CASE WHEN jsonb_typeof(${value}) = 'number' THEN ${value}::numeric ELSE (${value} ->> '$bigint')::numeric END)`;
}

/** A date is its ISO form. */
export function textOf(value: string): string {
  return `coalesce(${value} ->> '$date', ${value} ->> '$bigint', ${value} #>> '{}')`;
}

export function termsOf(field: string, param: Param): string {
  return `haversack_terms(space, data, ${param(toStoredPath(field))}::text[])`;
}

/** Whether a field, or an item on its way, has one of these values. */
export function holdsAny(field: string, values: readonly unknown[], param: Param): string {
  return `${termsOf(field, param)} && haversack_terms($1, ${param(toJsonb(encodeWithFiles(values)))}::text::jsonb, '{}')`;
}

export function holdsMoments({ schema }: CollectionModel, field: string): boolean {
  return isMomentText(schema, field) || (shapeOfField(schema, field) || undefined)?.type === 'date';
}

/** What a field is sorted by. An index has room for only the start of a text. */
export function sortKeysOf(collection: CollectionModel, field: string, value: string): [string, string] {
  const text = `nullif(lower(${textOf(value)}), '')`;
  const isIndexed = collection.indexes.includes(field);
  const isMoment = isIndexed ? holdsMoments(collection, field) : isMomentText(collection.schema, field);
  return [isMoment ? `haversack_instant(${textOf(value)})` : numberOf(value), isIndexed ? `left(${text}, 200)` : text];
}

/** What breaks ties. */
export function keyOrderOf({ isModelled, numbersKeys }: CollectionModel & { isModelled: boolean }): string[] {
  return isModelled && numbersKeys ? ['length(key)', 'key'] : ['key'];
}

/** Whether the search text has a word, in a form that an index of trigrams can answer. */
export function hasWord(word: string, param: Param): string {
  return `search LIKE ${param(`%${toStoredText(word).replace(/[\\%_]/g, '\\$&')}%`)}`;
}

/** The reference that a name such as `customer.city` goes through, and the rest of the name. */
export function findReference({ references }: CollectionModel, path: string): [Reference, string] | undefined {
  const reference = references.find(({ field }) => path.startsWith(`${field}.`));
  return reference && [reference, path.slice(reference.field.length + 1)];
}
