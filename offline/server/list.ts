import type { Row } from '../protocol/messages';
import { toSearchWords } from '../protocol/search';
import { toStoredText } from './jsonb';
import type { Collection, Space } from './space';
import { RECORD_TEXT } from './tables';

export const COMPARISONS = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

export interface Filter {
  /** A field's name, with dots between nested ones. */
  field: string;
  test: 'eq' | 'ne' | 'contains' | keyof typeof COMPARISONS;
  /** Any of them for `eq`, none of them for `ne`, and all of them for the rest. */
  values: string[];
}

export interface ListQuery {
  search?: string;
  filters?: Filter[];
  /** Fields, each with `-` in front to sort downwards. */
  sort?: string[];
  offset?: number;
  limit?: number;
}

/** How many rows are put to `canRead` at a time. */
const SCAN_ROWS = 2000;

/** The readable records that match, and how many there are in all. Every value reaches SQL as a parameter. */
export async function list(
  space: Space,
  collection: Collection,
  query: ListQuery,
): Promise<{ items: Row[]; total: number }> {
  const { search = '', filters = [], sort = [], offset = 0, limit = Number.MAX_SAFE_INTEGER } = query;
  const { database } = space.backend;
  const params: unknown[] = [space.name, collection.name];
  const param = (value: unknown): string => `$${params.push(value)}`;
  const conditions = [
    'space = $1 AND collection = $2 AND data IS NOT NULL',
    ...toSearchWords(search).map((word) => `strpos(search, ${param(toStoredText(word))}) > 0`),
    ...filters.map((filter) => toCondition(filter, param)),
  ];
  const from = `FROM haversack_records WHERE ${conditions.join(' AND ')}`;
  const whereParams = [...params];
  const order = `ORDER BY ${[...sort.flatMap((field) => toOrder(field, param)), 'key'].join(', ')}`;

  if (!space.session || !collection.canRead) {
    const [count] = await database.query<{ total: string }>(`SELECT count(*) AS total ${from}`, whereParams);
    const sql = `SELECT ${RECORD_TEXT} AS data ${from} ${order} LIMIT ${param(limit)} OFFSET ${param(offset)}`;
    const rows = await database.query<{ data: string }>(sql, params);
    return { items: rows.map(({ data }) => space.parse(data) as Row), total: Number(count?.total) };
  }

  // Only canRead knows which rows count, so it sees every match.
  const keys = (await database.query<{ key: string }>(`SELECT key ${from} ${order}`, params)).map(({ key }) => key);
  const items: Row[] = [];
  let total = 0;
  for (let start = 0; start < keys.length; start += SCAN_ROWS) {
    const rows = await database.query<{ data: string | null }>(
      `SELECT (SELECT ${RECORD_TEXT} FROM haversack_records WHERE space = $1 AND collection = $2 AND key = k.key) AS data
       FROM unnest($3::text[]) WITH ORDINALITY AS k (key, position) ORDER BY position`,
      [space.name, collection.name, keys.slice(start, start + SCAN_ROWS)],
    );
    for (const { data } of rows) {
      const record = space.parse(data);
      if (!record || !(await space.canRead(collection, record))) continue;
      if (total++ >= offset && items.length < limit) items.push(record);
    }
  }
  return { items, total };
}

/** SQL for a field as JSON, as a number if it is one, and as text, where a date is its ISO form. */
function toColumns(field: string, param: (value: unknown) => string): { value: string; number: string; text: string } {
  // A name that starts with $ is stored with another.
  const path = toStoredText(field)
    .split('.')
    .map((name) => (name.startsWith('$') ? `$${name}` : name));
  const value = `(data #> ${param(path)}::text[])`;
  return {
    value,
    number: `(CASE WHEN jsonb_typeof(${value}) = 'number' THEN ${value}::numeric END)`,
    text: `coalesce(${value} ->> '$date', ${value} #>> '{}')`,
  };
}

function toCondition({ field, test, values }: Filter, param: (value: unknown) => string): string {
  const { value, number, text } = toColumns(field, param);
  if (test === 'eq' || test === 'ne') {
    const wanted = `${param(values.map(toStoredText))}::text[]`;
    const inList = `coalesce(jsonb_typeof(${value}) = 'array' AND ${value} ?| ${wanted}, false)`;
    return `${test === 'ne' ? 'NOT ' : ''}(coalesce(${text}, '') = ANY(${wanted}) OR ${inList})`;
  }
  if (test === 'contains') {
    return values.map((part) => `strpos(lower(${text}), lower(${param(toStoredText(part))}::text)) > 0`).join(' AND ');
  }
  const operator = COMPARISONS[test];
  const conditions = values.map((bound) => {
    const asNumber = param(/^-?\d{1,30}(\.\d{1,30})?$/.test(bound) ? bound : null);
    const asText = `${param(toStoredText(bound))}::text`;
    // A date is cut to the bound's length, so that "up to the 5th" includes all of that day.
    const compared = `CASE WHEN ${value} ->> '$date' IS NULL THEN ${text} ELSE left(${text}, length(${asText})) END`;
    return `CASE WHEN ${number} IS NULL THEN (${compared}) COLLATE "C" ${operator} ${asText}
            ELSE ${number} ${operator} ${asNumber}::text::numeric END`;
  });
  return conditions.join(' AND ');
}

function toOrder(field: string, param: (value: unknown) => string): string[] {
  const { number, text } = toColumns(field.replace(/^-/, ''), param);
  const direction = `${field.startsWith('-') ? 'DESC' : 'ASC'} NULLS LAST`;
  return [`${number} ${direction}`, `nullif(lower(${text}), '') ${direction}`];
}
