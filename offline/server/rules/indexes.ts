// The indexes behind a model. They are on the records themselves, so they hold whichever process writes.
import { createHash } from 'node:crypto';
import type { Collection } from '../collections';
import { jsonOf, keyOrderOf, sortKeysOf, termsOf } from '../queries/columns';
import { notSetUp } from '../setup/migrate';
import { block, isDenied, literal } from '../setup/sql-text';
import type { Backend } from '../space';
import { MIGRATION_LOCK } from '../tables';

interface Index {
  name: string;
  sql: string;
}

/** Whether the model gives a field an index for `holdsAny`. */
export function hasTermIndex({ references, unique, indexes }: Collection, field: string): boolean {
  return indexes.includes(field) || unique.flat().includes(field) || references.some((each) => each.field === field);
}

function describe({ name: collection }: Collection, columns: string): Index {
  const definition = `ON haversack_records ${columns} WHERE collection = ${literal(collection)}`;
  const name = `haversack_by_${createHash('sha256').update(definition).digest('hex').slice(0, 24)}`;
  return { name, sql: `CREATE INDEX IF NOT EXISTS ${name} ${definition}` };
}

function byTerms(collection: Collection, fields: readonly string[]): Index {
  // Without `fastupdate`, no lookup has to read a list of recent entries first.
  return describe(
    collection,
    `USING gin (${fields.map((field) => termsOf(field, literal)).join(', ')}) WITH (fastupdate = off)`,
  );
}

function byRules(collection: Collection): Index[] {
  const { references, unique, indexes } = collection;
  const terms = [...references.map(({ field }) => [field]), ...unique, ...indexes.map((field) => [field])];
  const ties = keyOrderOf(collection).map((key) => `(${key})`);
  const sorted = indexes.flatMap((field) =>
    // Empty values come last both ways, so neither order is the other's reverse.
    ['ASC', 'DESC'].map((direction) => {
      const keys = sortKeysOf(collection, field, jsonOf(field, literal)).map(
        (key) => `(${key}) ${direction} NULLS LAST`,
      );
      return describe(collection, `(space, ${[...keys, ...ties].join(', ')})`);
    }),
  );
  if (indexes.length > 0 && ties.length > 1) sorted.push(describe(collection, `(space, ${ties.join(', ')})`));
  return [...terms.map((fields) => byTerms(collection, fields)), ...sorted];
}

/** For a collection that is listed by indexes, or whose titles are searched. Without pg_trgm, a search reads every record. */
function bySearch(collection: Collection): Index[] {
  if (collection.indexes.length + collection.referrers.length === 0) return [];
  const { name, sql } = describe(collection, 'USING gin (search gin_trgm_ops) WITH (gin_pending_list_limit = 256)');
  const body = `IF NOT EXISTS (SELECT FROM pg_available_extensions WHERE name = 'pg_trgm') THEN RETURN; END IF;
  CREATE EXTENSION IF NOT EXISTS pg_trgm;
  ${sql};
  EXCEPTION WHEN insufficient_privilege OR undefined_object OR undefined_file OR feature_not_supported THEN NULL;`;
  return [{ name, sql: block(body) }];
}

export function indexStatementsOf(collection: Collection): string[] {
  return [...new Set([...byRules(collection), ...bySearch(collection)].map(({ sql }) => sql))];
}

export async function createIndexes(backend: Backend, collection: Collection): Promise<void> {
  for (const index of [...byRules(collection), ...bySearch(collection)])
    await ensure(backend, index).catch((error) =>
      Promise.reject(isDenied(error) ? notSetUp(`an index of "${collection.name}"`, error) : error),
    );
}

/** For a field that only a request has shown to be in a scope. Where the role may not make it, the scope works without. */
export function indexTerms(backend: Backend, collection: Collection, field: string): Promise<void> {
  const index = byTerms(collection, [field]);
  return ensure(backend, index).catch((error) => {
    if (!isDenied(error)) throw error;
    backend.indexes.set(index.name, Promise.resolve());
    backend.onError(
      notSetUp(`an index for the scope of "${collection.name}", so list "${field}" in its "indexes"`, error),
    );
  });
}

function ensure({ database, indexes }: Backend, { name, sql }: Index): Promise<void> {
  const known = indexes.get(name);
  if (known) return known;
  const making = database.transaction(async (query) => {
    // IF NOT EXISTS alone would hold up writes even where there is nothing to do.
    if ((await query('SELECT FROM pg_class WHERE relname = $1 AND pg_table_is_visible(oid)', [name])).length > 0)
      return;
    await query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    await query(sql);
  });
  indexes.set(name, making);
  making.catch(() => indexes.delete(name));
  return making;
}
