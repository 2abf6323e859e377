import { shapeOfField } from '../../../model/internal';
import { setOwn } from '../../../runtime/internal';
import type { Row } from '../../protocol/messages';
import { assertShown } from '../access/view';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import { fromJsonb } from '../jsonb';
import { replyTooLarge } from '../limits';
import type { Totals } from '../rules/types';
import type { Space } from '../space';
import { findReference, numberOf, toJsonPath } from './columns';
import { passesList } from './conditions';
import { join } from './joins';
import { type Criteria, select } from './selection';

const MAX_FIELDS = 20;

/** Counts and sums of the readable records that match. With nothing to group by there is one group. */
export async function totals(
  space: Space,
  collection: Collection,
  criteria: Criteria,
  groupBy: readonly string[],
  sum: readonly string[],
): Promise<Totals[]> {
  const { database, limits } = space.backend;
  const refuse = (message: string): never => {
    throw new RefusedError('sync/bad-request', message);
  };
  if (groupBy.length + sum.length > MAX_FIELDS) refuse(`Totals take at most ${MAX_FIELDS} fields.`);
  if (groupBy.includes('count') || groupBy.includes('sum'))
    refuse('A field named "count" or "sum" cannot be grouped by.');
  const { from, params, param } = await select(space, collection, criteria);
  const [columns, order]: [string[], string[]] = [['1 AS one'], []];
  for (const [at, field] of groupBy.entries()) {
    if (!findReference(collection, field) && shapeOfField(collection.schema, field) === false)
      refuse(`"${collection.name}" has no field "${field}".`);
    if (passesList(collection, findReference(collection, field)?.[0].field ?? field.replace(/\.?[^.]*$/, '')))
      refuse(`"${field}" lies in a list, so a record has no one group.`);
    const { value, sortKeys } = await join(space, collection, field, param, false);
    columns.push(`coalesce(${value}, 'null') AS g${at}`);
    order.push(...sortKeys(`g${at}`).map((key) => `${key} NULLS LAST`), `g${at}`);
  }
  for (const [at, field] of sum.entries()) {
    assertShown(await space.view(collection), field);
    if (shapeOfField(collection.schema, field) === false) refuse(`"${collection.name}" has no field "${field}".`);
    columns.push(
      `(SELECT sum(${numberOf('item')}) FROM jsonb_path_query(data, ${param(toJsonPath(field))}::text::jsonpath) AS item) AS s${at}`,
    );
  }
  const groups = groupBy.map((_, at) => `g${at}`).join(', ');
  const rows = await database.query<{ values: string | null; sums: string; count: string }>(
    `SELECT CASE WHEN sum(length("values")) OVER (ROWS UNBOUNDED PRECEDING) <= ${limits.replyBytes} THEN "values" END AS values, count, sums
     FROM (SELECT json_build_array(${groups})::text AS values, count(*) AS count,
       json_build_array(${sum.map((_, at) => `coalesce(sum(s${at}), 0)`).join(', ')})::text AS sums
     FROM (SELECT ${columns.join(', ')} ${from} OFFSET 0) r
     ${groups && `GROUP BY ${groups} ORDER BY ${order.join(', ')}`} LIMIT ${limits.pageRecords + 1}) g`,
    params,
  );
  if (rows.length > limits.pageRecords) refuse(`There are more than ${limits.pageRecords} groups. Filter the records.`);
  return rows.map((row, index) => {
    if (row.values === null) throw replyTooLarge(limits.replyBytes, index);
    const [values, sums] = [space.decode(fromJsonb(row.values)) as unknown[], JSON.parse(row.sums)];
    const group: Row = {};
    for (const [at, field] of groupBy.entries()) setOwn(group, field, values[at]);
    return { ...group, count: Number(row.count), sum: Object.fromEntries(sum.map((field, at) => [field, sums[at]])) };
  });
}
