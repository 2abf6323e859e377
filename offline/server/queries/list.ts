import type { Row } from '../../protocol/messages';
import { isGuarded, present } from '../access/view';
import type { Collection } from '../collections';
import { replyTooLarge } from '../limits';
import { countRecords } from '../sizes';
import type { Space } from '../space';
import { RECORD_TEXT } from '../tables';
import { findReference, IN_COLLECTION, keyOrderOf } from './columns';
import { join } from './joins';
import { type Criteria, type Selection, select } from './selection';

/** Up to this many records, a collection's matches are all read and counted. */
const COUNTED = 50_000;
/** How many records an estimate rests on, and the share of matches from which going by the order is the shorter way. */
const [SAMPLE, COMMON] = [400, 0.01];
/** A sample can miss a range of a smaller share, as its records lie together. So many of those are counted. */
const [NARROW, COUNTED_IN_RANGE] = [0.1, 2000];

export interface ListQuery extends Criteria {
  /** Fields, each with `-` in front to sort downwards. */
  sort?: string[];
  offset?: number;
  limit?: number;
}

export interface Listed {
  items: Row[];
  total: number;
  /** Says that `total` is an estimate. It is then more than the records up to the end of this page. */
  estimated?: true;
}

/**
 * The readable records that match, and how many there are in all.
 * @param maxBytes refuses a page that is larger
 */
export async function list(space: Space, collection: Collection, query: ListQuery, maxBytes?: number): Promise<Listed> {
  const { sort = [], offset = 0, limit = Number.MAX_SAFE_INTEGER } = query;
  const { database } = space.backend;
  const view = await space.view(collection);
  const selection = await select(space, collection, query);
  const { from, params, param, walk } = selection;
  const own = [...params];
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
  const orderBy = `ORDER BY ${[...order, ...keyOrderOf(collection)].join(', ')}`;
  const readPage = (rows: string, count: number): Promise<{ data: string | null }[]> =>
    database.query(
      `SELECT CASE WHEN sum(octet_length(data)) OVER (ROWS UNBOUNDED PRECEDING) <= ${maxBytes ?? Number.MAX_SAFE_INTEGER} THEN data END AS data
       FROM (SELECT ${RECORD_TEXT} AS data ${rows} LIMIT ${count} OFFSET ${offset}) page`,
      params,
    );
  const finish = async (rows: { data: string | null }[], rest: Omit<Listed, 'items'>): Promise<Listed> => {
    const fitting = rows.findIndex(({ data }) => data === null);
    if (fitting >= 0) throw replyTooLarge(maxBytes as number, fitting);
    const items: Row[] = [];
    for (const { data } of rows) {
      const record = space.parse(data) as Row;
      // It may have changed since `select` put it to canRead.
      if (!isGuarded(view) || !collection.canRead || (await space.canRead(collection, record)))
        items.push(present(view, record));
    }
    return { items, ...rest };
  };

  const isIndexed =
    joins.length === 0 &&
    collection.indexes.length > 0 &&
    collection.indexes.includes(sort[0]?.replace(/^-/, '') ?? (collection.indexes[0] as string));
  const size = walk && isIndexed && query.limit !== undefined ? await countRecords(space, collection.name) : 0;
  if (walk && size > COUNTED) {
    const share = walk.isEverything ? 1 : await estimateShare(space, selection, own, size);
    const isAlongRange = walk.ranged.includes(sort[0]?.replace(/^-/, '') as string);
    const hasIndex = walk.hasIndex || (walk.ranged.length > 0 && !isAlongRange);
    const first = (count: number): string =>
      `FROM (SELECT * FROM haversack_records WHERE ${IN_COLLECTION} AND ${walk.range} ${orderBy} LIMIT ${count}) haversack_records`;
    if (share >= COMMON || !hasIndex) {
      // The first records in the page's order are tested, up to a bound, in case the matches all come late.
      const bound = Math.ceil((10 * (offset + limit + 1)) / Math.max(share, COMMON));
      const rows = await readPage(`${first(bound)} WHERE ${walk.tests}`, limit + 1);
      if (rows.length > limit) {
        const counting = `SELECT count(*)::int AS seen, (count(*) FILTER (WHERE ${walk.tests}))::int AS found ${first(COUNTED_IN_RANGE + 1)}`;
        const [{ seen = Number.POSITIVE_INFINITY, found = 0 } = {}] =
          isAlongRange && share < NARROW
            ? await database.query<{ seen?: number; found?: number }>(counting, params)
            : [];
        const isCounted = seen <= COUNTED_IN_RANGE;
        const total = isCounted ? found : Math.max(Math.round(share * size), found, offset + limit + 1);
        return finish(rows.slice(0, limit), isCounted || walk.isEverything ? { total } : { total, estimated: true });
      }
    }
  }
  const rows = await readPage(`${from.replace(' WHERE ', () => `${joins.join('')} WHERE `)} ${orderBy}`, limit);
  if (rows.length < limit && (rows.length > 0 || offset === 0)) return finish(rows, { total: offset + rows.length });
  const [count] = await database.query<{ total: string }>(`SELECT count(*) AS total ${from}`, own);
  return finish(rows, { total: Number(count?.total) });
}

/** The sample is the same from one page to the next, as long as the table is. */
async function estimateShare(space: Space, { walk }: Selection, params: unknown[], size: number): Promise<number> {
  const [row] = await space.backend.database.query<{ share: string | null }>(
    `SELECT avg(((${walk?.range} AND ${walk?.tests}) IS TRUE)::integer) AS share
     FROM haversack_records TABLESAMPLE SYSTEM (${(100 * SAMPLE) / size}) REPEATABLE (1) WHERE ${IN_COLLECTION} AND data IS NOT NULL`,
    params,
  );
  return Number(row?.share);
}
