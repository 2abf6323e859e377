// A scope, put to one record and put to the table.
import { keysAt, shapeOfField } from '../../../model/internal';
import { isName } from '../../protocol/ids';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import { badOption } from '../errors';
import { createStatement, findReference, holdsAny, IN_COLLECTION_BY_TERMS, type Param } from '../queries/columns';
import { hasTermIndex, indexTerms } from '../rules/indexes';
import type { Space } from '../space';
import { hashTerm, type Lineage } from './lineage';
import type { Conditions } from './view';

/** @param lineage what the record's parents held when it was deleted */
export async function isInScope(
  space: Space,
  collection: Collection,
  record: Row,
  lineage?: Lineage,
): Promise<boolean> {
  if (!collection.scope) return true;
  for (const [path, terms] of (await space.view(collection)).scope) {
    const isMet =
      lineage && findReference(collection, path)
        ? terms.some((term) => lineage.includes(hashTerm(path, term)))
        : await meets(space, collection, record, path, terms);
    if (!isMet) return false;
  }
  return true;
}

async function meets(
  space: Space,
  collection: Collection,
  record: Row,
  path: string,
  terms: string[],
): Promise<boolean> {
  const [reference, rest = ''] = findReference(collection, path) ?? [];
  if (!reference) return keysAt(record, checked(collection, path)).some(({ key }) => terms.includes(key));
  const target = space.collection(reference.to);
  for (const { key } of keysAt(record, reference.field)) {
    const parent = isName(key) && (await space.read(target, key))?.record;
    if (parent && (await meets(space, target, parent, rest, terms))) return true;
  }
  return false;
}

/**
 * The user's scope in the collection's own fields: a condition on a parent becomes the keys of the parents that meet it.
 * So a parent that changes hands is one more change of scope.
 */
export async function resolveScope(space: Space, collection: Collection): Promise<Conditions> {
  const resolved: Conditions = [];
  for (const [path, terms] of (await space.view(collection)).scope)
    resolved.push(await resolve(space, collection, path, terms));
  return resolved;
}

async function resolve(
  space: Space,
  collection: Collection,
  path: string,
  terms: string[],
): Promise<Conditions[number]> {
  const [reference, rest = ''] = findReference(collection, path) ?? [];
  if (!reference) {
    // Only a request tells which fields a scope uses.
    if (terms.length > 0 && !hasTermIndex(collection, checked(collection, path)))
      await indexTerms(space.backend, collection, path);
    return [path, [...new Set(terms)].sort()];
  }
  const condition = await resolve(space, space.collection(reference.to), rest, terms);
  const { params, param } = createStatement(space.name, reference.to);
  const rows = await space.backend.database.query<{ key: string }>(
    `SELECT key FROM haversack_records WHERE ${IN_COLLECTION_BY_TERMS} AND ${toSql([condition], param)}`,
    params,
  );
  return [reference.field, rows.map(({ key }) => key).sort()];
}

/** For a resolved scope. It is null for a tombstone. */
export function toSql(conditions: Conditions, param: Param): string {
  const parts = conditions.map(([field, terms]) => (terms.length > 0 ? holdsAny(field, terms, param) : 'false'));
  return `(${parts.join(' AND ') || 'true'})`;
}

function checked({ name, schema }: Collection, field: string): string {
  if (shapeOfField(schema, field) === false)
    throw badOption(`A scope names "${field}", which "${name}" does not have.`);
  return field;
}
