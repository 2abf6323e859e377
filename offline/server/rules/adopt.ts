// Brings the stored records under a model when a server starts: their version, their indexes, and rules that are new.

import type { Reference } from '../../../model/index';
import { HaversackError } from '../../../runtime/index';
import type { Collection } from '../collections';
import { type Param, termsOf } from '../queries/columns';
import type { Backend } from '../space';
import { spellReference, spellUnique } from './in-force';
import { createIndexes } from './indexes';
import { migrateRecords, type Shapes } from './versions';

/** How many records an error names. */
const NAMED = 20;

type Known = Shapes & { collection: string; rules: string[] };

export async function adopt(backend: Backend): Promise<void> {
  const { database, collections } = backend;
  const rows = await database.query<Known>('SELECT * FROM haversack_shapes');
  const known = new Map(rows.map((row) => [row.collection, row]));
  for (const collection of collections.values()) await migrateRecords(backend, collection, known.get(collection.name));
  for (const collection of collections.values()) await adoptRules(backend, collection, known.get(collection.name));
}

async function adoptRules(backend: Backend, collection: Collection, known: Known | undefined): Promise<void> {
  const { database } = backend;
  const { name, unique, references } = collection;
  const checks = new Map([
    ...unique.map((fields) => [spellUnique(fields), () => findDuplicates(backend, collection, fields)] as const),
    ...references.map((each) => [spellReference(each), () => findDangling(backend, each)] as const),
  ]);
  const kept = known?.rules ?? [];
  // A migration may have broken what held before it.
  const isMigrated = collection.migrate && collection.version > (known?.migrated ?? 0);
  const due = [...checks].filter(([rule]) => isMigrated || !kept.includes(rule));
  const checkAll = async (): Promise<void> => {
    for (const [, check] of due) {
      const problem = await check();
      if (problem) throw new HaversackError('sync/broken-rule', `${problem}. Mend them, and then add the rule.`);
    }
  };
  const store = (rules: string[]): Promise<unknown> =>
    database.query('UPDATE haversack_shapes SET rules = $2 WHERE collection = $1', [name, rules]);
  const writes = due.length > 0 && (await countWrites(backend));
  await checkAll();
  await createIndexes(backend, collection);
  if (due.length > 0 || kept.length !== checks.size) await store([...checks.keys()]);
  // Processes that are running keep the new rules from here on, but may have written during the check.
  if (writes === false || writes === (await countWrites(backend))) return;
  await checkAll().catch((error) => store(kept).then(() => Promise.reject(error)));
}

/** Waits for the writes that are under way. */
function countWrites({ database }: Backend): Promise<string | undefined> {
  return database.transaction(async (query) => {
    await query('LOCK TABLE haversack_spaces IN SHARE MODE');
    return (await query<{ sum: string }>('SELECT coalesce(sum(version), 0)::text AS sum FROM haversack_spaces'))[0]
      ?.sum;
  });
}

function withParams(...params: unknown[]): [unknown[], Param] {
  return [params, (value) => `$${params.push(value)}`];
}

async function findDuplicates(
  { database }: Backend,
  { name }: Collection,
  fields: readonly string[],
): Promise<string | undefined> {
  const [params, param] = withParams(name);
  const terms = fields.map((field, at) => `unnest(${termsOf(field, param)}) AS t${at}`);
  const rows = await database.query<Offenders>(
    `SELECT space, (array_agg(DISTINCT key))[1:${NAMED}] AS keys FROM haversack_records, ${terms.join(', ')}
     WHERE collection = $1 GROUP BY space, ${fields.map((_, at) => `t${at}`).join(', ')}
     HAVING count(DISTINCT key) > 1 ORDER BY 1, 2 LIMIT ${NAMED + 1}`,
    params,
  );
  return describe(`"${fields.join('" with "')}" is to be unique in "${name}", but these records share a value`, rows);
}

async function findDangling({ database }: Backend, { from, field, to }: Reference): Promise<string | undefined> {
  const [params, param] = withParams(from, to);
  const rows = await database.query<Offenders>(
    `WITH held AS MATERIALIZED (
       SELECT space, key, unnest(${termsOf(field, param)}) AS term FROM haversack_records WHERE collection = $1),
     marked AS (
       SELECT space, key, bool_or(key IS NULL) OVER (PARTITION BY space, term) AS is_there FROM (
         SELECT * FROM held UNION ALL
         SELECT space, NULL, unnest(haversack_terms(space, to_jsonb(key), '{}')) FROM haversack_records
         WHERE collection = $2 AND data IS NOT NULL) AS both_sides)
     SELECT DISTINCT space, ARRAY[key] AS keys FROM marked WHERE NOT is_there ORDER BY 1, 2 LIMIT ${NAMED + 1}`,
    params,
  );
  return describe(`"${field}" is to refer to "${to}", but these records of "${from}" name one that is not there`, rows);
}

interface Offenders {
  space: string;
  keys: string[];
}

function describe(problem: string, rows: Offenders[]): string | undefined {
  const named = rows.slice(0, NAMED).map(({ space, keys }) => `"${keys.join('" and "')}" in space "${space}"`);
  if (rows.length > 0) return `${problem}: ${named.join('; ')}${rows.length > NAMED ? '; and more' : ''}`;
}
