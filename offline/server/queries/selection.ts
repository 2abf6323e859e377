// Which records a query is about: those that match it, and that the user may read. Every value is a parameter.
import { keysAt, titleOf } from '../../../model/internal';
import { fold } from '../../../runtime/internal';
import { encodeWithFiles } from '../../protocol/attachments';
import type { Row } from '../../protocol/messages';
import { toSearchText, toSearchWords } from '../../protocol/search';
import { resolveScope, toSql } from '../access/scope';
import { assertShown, present } from '../access/view';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import type { Space } from '../space';
import { RECORD_TEXT } from '../tables';
import {
  createStatement,
  findReference,
  hasWord,
  holdsAny,
  IN_COLLECTION,
  IN_COLLECTION_BY_TERMS,
  type Statement,
} from './columns';
import { type Filter, toCondition, toRange, usesIndex } from './conditions';

/** How many rows are put to `canRead` at a time. */
const SCAN_ROWS = 250;
/** How many references one name may go through. */
const MAX_HOPS = 4;

export interface Criteria {
  search?: string;
  filters?: Filter[];
}

export interface Selection extends Statement {
  /** `FROM` and `WHERE`. */
  from: string;
  /** Its parts, where the records can be tested one by one in the order of an index. */
  walk?: { range: string; ranged: string[]; tests: string; isEverything: boolean; hasIndex: boolean };
}

export async function select(
  space: Space,
  collection: Collection,
  { search = '', filters = [] }: Criteria,
): Promise<Selection> {
  const view = await space.view(collection);
  const statement = createStatement(space.name, collection.name);
  const { param } = statement;
  const conditions = ['data IS NOT NULL', toSql(await resolveScope(space, collection), param)];
  const [range, ranged]: [string[], string[]] = [[], []];
  let isByTerms = view.scope.length > 0;
  for (const filter of filters) {
    const [reference, field = ''] = findReference(collection, filter.field) ?? [];
    assertShown(view, reference?.field ?? filter.field);
    if (!reference) {
      isByTerms ||= usesIndex(collection, filter);
      conditions.push(toCondition(collection, filter, param));
      const bounds = toRange(collection, filter, param);
      if (bounds.length > 0) ranged.push(filter.field);
      range.push(...bounds);
      continue;
    }
    assertNear(space, collection, filter.field);
    // A record with no parent passes where a parent with nothing in the field would.
    const isOpposite =
      filter.test === 'eq' ? filter.values.includes('') : filter.test === 'ne' && !filter.values.includes('');
    const test = isOpposite ? (filter.test === 'eq' ? 'ne' : 'eq') : filter.test;
    const parents = await keysOf(
      space,
      await select(space, space.collection(reference.to), { filters: [{ ...filter, field, test }] }),
    );
    isByTerms ||= !isOpposite;
    conditions.push(`${isOpposite ? 'NOT ' : ''}(${holdsAny(reference.field, parents, param)})`);
  }
  const words: [word: string, titled: [field: string, keys: Set<string>][]][] = [];
  for (const word of toSearchWords(search)) {
    const titled = await findTitled(space, collection, word);
    const byTitle = titled.map(([field, keys]) => holdsAny(field, [...keys], param));
    conditions.push(`(${[hasWord(word, param), ...byTitle].join(' OR ')})`);
    words.push([word, titled]);
  }
  const from = `FROM haversack_records WHERE ${[isByTerms ? IN_COLLECTION_BY_TERMS : IN_COLLECTION, ...range, ...conditions].join(' AND ')}`;
  const mayFindHidden = words.length > 0 && view.hidden.length > 0;
  if (!mayFindHidden && !(space.session && collection.canRead)) {
    const isEverything = view.scope.length + filters.length + words.length === 0;
    const hasIndex = isByTerms || words.some(([word]) => word.length > 2);
    const walk = {
      range: range.join(' AND ') || 'true',
      ranged,
      tests: conditions.join(' AND '),
      isEverything,
      hasIndex,
    };
    // An estimate would tell of records that are out of scope.
    return { ...statement, from, walk: view.scope.length === 0 ? walk : undefined };
  }

  // Only canRead knows which rows count, so it sees every match. And the stored search text has the hidden fields too.
  const isFound = (record: Row): boolean => {
    const text = toSearchText(encodeWithFiles(present(view, record)));
    return words.every(
      ([word, titled]) =>
        text.includes(word) || titled.some(([field, keys]) => keysAt(record, field).some(({ key }) => keys.has(key))),
    );
  };
  const keys: string[] = [];
  for await (const [key, record] of scan(space, collection, await keysOf(space, { ...statement, from })))
    if ((!mayFindHidden || isFound(record)) && (await space.passesCanRead(collection, record))) keys.push(key);
  const passed = createStatement(space.name, collection.name);
  return {
    ...passed,
    from: `FROM haversack_records WHERE ${IN_COLLECTION} AND data IS NOT NULL AND key = ANY(${passed.param(keys)}::text[])`,
  };
}

export function assertNear(space: Space, collection: Collection, path: string, hops = 0): void {
  const [reference, rest = ''] = findReference(collection, path) ?? [];
  if (hops > MAX_HOPS)
    throw new RefusedError('sync/bad-request', `A name may go through ${MAX_HOPS} references at most.`);
  if (reference) assertNear(space, space.collection(reference.to), rest, hops + 1);
}

export async function keysOf(space: Space, { from, params }: Selection): Promise<string[]> {
  return (await space.backend.database.query<{ key: string }>(`SELECT key ${from}`, params)).map(({ key }) => key);
}

/** The stored records with these keys. */
export async function* scan(space: Space, collection: Collection, keys: string[]): AsyncGenerator<[string, Row]> {
  for (let start = 0; start < keys.length; start += SCAN_ROWS) {
    const rows = await space.backend.database.query<{ key: string; data: string | null }>(
      `SELECT k.key, (SELECT ${RECORD_TEXT} FROM haversack_records WHERE ${IN_COLLECTION} AND key = k.key) AS data
       FROM unnest($3::text[]) AS k (key)`,
      [space.name, collection.name, keys.slice(start, start + SCAN_ROWS)],
    );
    for (const { key, data } of rows) if (data) yield [key, space.parse(data) as Row];
  }
}

/** The titles of the records that the user may read, by key. Given `word`, some may be left out that do not have it. */
export async function titlesOf(space: Space, collection: Collection, word?: string): Promise<Map<string, string>> {
  const view = await space.view(collection);
  const selection = await select(space, collection, {});
  if (word && typeof collection.title === 'string') selection.from += ` AND ${hasWord(word, selection.param)}`;
  const titles = new Map<string, string>();
  for await (const [key, record] of scan(space, collection, await keysOf(space, selection)))
    titles.set(key, titleOf(collection, present(view, record)));
  return titles;
}

/** For each reference that the user can see, the records whose title has the word. */
async function findTitled(space: Space, collection: Collection, word: string): Promise<[string, Set<string>][]> {
  const { hidden } = await space.view(collection);
  const titled: [string, Set<string>][] = [];
  for (const { field, to } of collection.references) {
    if (hidden.some((each) => `${field}.`.startsWith(`${each}.`))) continue;
    const keys = [...(await titlesOf(space, space.collection(to), word))].flatMap(([key, title]) =>
      fold(title).includes(word) ? key : [],
    );
    if (keys.length > 0) titled.push([field, new Set(keys)]);
  }
  return titled;
}
