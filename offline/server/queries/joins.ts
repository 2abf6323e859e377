// The value of a name that may go through references, for sorting and grouping.
import { assertShown, isGuarded } from '../access/view';
import type { Collection } from '../collections';
import { toJsonb } from '../jsonb';
import type { Space } from '../space';
import { findReference, type Param, sortKeysOf, textOf, toStoredPath } from './columns';
import { assertNear, keysOf, select, titlesOf } from './selection';

export interface Joined {
  /** SQL for the value as JSON. It is NULL where the user may not read a record on the way. */
  value: string;
  sortKeys(value: string): string[];
}

/** @param byTitle whether a reference stands for its record's title, and not for its key */
export async function join(
  space: Space,
  collection: Collection,
  path: string,
  param: Param,
  byTitle: boolean,
  row = 'haversack_records',
): Promise<Joined> {
  assertNear(space, collection, path);
  const titled = byTitle ? collection.references.find(({ field }) => field === path) : undefined;
  const [reference = titled, rest] = findReference(collection, path) ?? [];
  const field = reference?.field ?? path;
  assertShown(await space.view(collection), field);
  const own = `(${row}.data #> ${param(toStoredPath(field))}::text[])`;
  const sortKeys = (value: string): string[] => sortKeysOf(collection, field, value);
  if (!reference) return { value: own, sortKeys };
  const target = space.collection(reference.to);
  const view = await space.view(target);
  const key = textOf(`coalesce(CASE WHEN jsonb_typeof(${own}) = 'array' THEN ${own} -> 0 END, ${own})`);
  const next = rest ?? (typeof target.title === 'string' && view.hidden.length === 0 ? target.title : undefined);
  if (next === undefined) {
    const titles = param(toJsonb(Object.fromEntries(await titlesOf(space, target))));
    return { value: `(${titles}::text::jsonb -> ${key})`, sortKeys };
  }
  const alias = `${row}_`;
  const inner = await join(space, target, next, param, byTitle && rest !== undefined, alias);
  const readable =
    space.session && isGuarded(view)
      ? `${key} = ANY(${param(await keysOf(space, await select(space, target, {})))}::text[])`
      : 'true';
  const value = `(SELECT ${inner.value} FROM haversack_records ${alias}
    WHERE ${alias}.space = $1 AND ${alias}.collection = ${param(target.name)} AND ${alias}.key = ${key} LIMIT 1)`;
  return { value: `(CASE WHEN ${readable} THEN ${value} END)`, sortKeys: inner.sortKeys };
}
