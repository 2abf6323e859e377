// Brings the stored records under a model when a server starts: their version, their indexes, and rules that are new.

import type { Reference } from '../../../model/index';
import { HaversackError } from '../../../runtime/index';
import type { Collection } from '../collections';
import { type Param, termsOf } from '../queries/columns';
import type { Backend } from '../space';
import { createIndexes } from './indexes';
import { migrateRecords, type Shapes } from './versions';

/** How many records an error names. */
const NAMED = 20;

export async function adopt(backend: Backend): Promise<void> {
  const { database, collections } = backend;
  const rows = await database.query<Shapes & { collection: string; rules: string[] }>('SELECT * FROM haversack_shapes');
  const known = new Map(rows.map((row) => [row.collection, row]));
  for (const collection of collections.values()) await migrateRecords(backend, collection, known.get(collection.name));
  for (const collection of collections.values()) {
    const { name, unique, references } = collection;
    const checks = new Map([
      ...unique.map((fields) => [JSON.stringify(fields), () => findDuplicates(backend, collection, fields)] as const),
      ...references.map(
        (each) => [JSON.stringify({ [each.field]: each.to }), () => findDangling(backend, each)] as const,
      ),
    ]);
    const kept = known.get(name)?.rules ?? [];
    // A migration may have broken what held before it.
    const isMigrated = collection.migrate && collection.version > (known.get(name)?.migrated ?? 0);
    for (const [rule, check] of checks) {
      const problem = (isMigrated || !kept.includes(rule)) && (await check());
      if (problem) throw new HaversackError('sync/broken-rule', `${problem}. Mend them, and then add the rule.`);
    }
    await createIndexes(backend, collection);
    if (!isMigrated && kept.length === checks.size && kept.every((rule) => checks.has(rule))) continue;
    await database.query('UPDATE haversack_shapes SET rules = $2 WHERE collection = $1', [name, [...checks.keys()]]);
  }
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
