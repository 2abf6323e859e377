import type { Row } from '../../protocol/messages';
import { isGuarded, present } from '../access/view';
import type { Collection } from '../collections';
import type { Space } from '../space';
import { RECORD_TEXT } from '../tables';
import { findReference } from './columns';
import { join } from './joins';
import { type Criteria, select } from './selection';

export interface ListQuery extends Criteria {
  /** Fields, each with `-` in front to sort downwards. */
  sort?: string[];
  offset?: number;
  limit?: number;
}

/** The readable records that match, and how many there are in all. */
export async function list(
  space: Space,
  collection: Collection,
  query: ListQuery,
): Promise<{ items: Row[]; total: number }> {
  const { sort = [], offset = 0, limit = Number.MAX_SAFE_INTEGER } = query;
  const { database } = space.backend;
  const view = await space.view(collection);
  const { from, params, param } = await select(space, collection, query);
  const [count] = await database.query<{ total: string }>(`SELECT count(*) AS total ${from}`, [...params]);
  const [joins, order]: [string[], string[]] = [[], []];
  for (const [at, given] of sort.entries()) {
    const field = given.replace(/^-/, '');
    const { value, sortKeys } = await join(space, collection, field, param, true);
    const isOwn = !findReference(collection, `${field}.`);
    // OFFSET keeps the lookup from being made again for each use of its value.
    if (!isOwn) joins.push(`, LATERAL (SELECT ${value} AS value OFFSET 0) j${at}`);
    for (const key of sortKeys(isOwn ? value : `j${at}.value`))
      order.push(`${key} ${given === field ? 'ASC' : 'DESC'} NULLS LAST`);
  }
  const byKey = collection.isModelled && collection.numbersKeys ? 'length(key), key' : 'key';
  const rows = await database.query<{ data: string }>(
    `SELECT ${RECORD_TEXT} AS data ${from.replace(' WHERE ', () => `${joins.join('')} WHERE `)}
     ORDER BY ${[...order, byKey].join(', ')} LIMIT ${param(limit)} OFFSET ${param(offset)}`,
    params,
  );
  const items: Row[] = [];
  for (const { data } of rows) {
    const record = space.parse(data) as Row;
    // It may have changed since `select` put it to canRead.
    if (!isGuarded(view) || !collection.canRead || (await space.canRead(collection, record)))
      items.push(present(view, record));
  }
  return { items, total: Number(count?.total) };
}
