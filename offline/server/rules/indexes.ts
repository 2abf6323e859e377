// The indexes behind a model. They are on the records themselves, so they hold whichever process writes.
import { createHash } from 'node:crypto';
import type { Collection } from '../collections';
import { jsonOf, sortKeysOf, termsOf } from '../queries/columns';
import type { Backend } from '../space';
import { MIGRATION_LOCK } from '../tables';

/** A statement that makes an index takes no parameters. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `ARRAY[${value.map(literal).join(', ')}]`;
  return `E'${String(value).replace(/['\\]/g, '\\$&')}'`;
}

/** Whether the model gives a field an index for `holdsAny`. */
export function hasTermIndex({ references, unique, indexes }: Collection, field: string): boolean {
  return indexes.includes(field) || unique.flat().includes(field) || references.some((each) => each.field === field);
}

export function indexTerms(backend: Backend, collection: Collection, fields: readonly string[]): Promise<void> {
  const columns = fields.map((field) => termsOf(field, literal));
  // Without `fastupdate`, no lookup has to read a list of recent entries first.
  return ensure(backend, collection, `USING gin (${columns.join(', ')}) WITH (fastupdate = off)`);
}

export async function createIndexes(backend: Backend, collection: Collection): Promise<void> {
  const { references, unique, indexes } = collection;
  for (const fields of [...references.map(({ field }) => [field]), ...unique, ...indexes.map((field) => [field])])
    await indexTerms(backend, collection, fields);
  for (const field of indexes) {
    const keys = sortKeysOf(collection, field, jsonOf(field, literal)).slice(0, -1);
    // Empty values come last both ways, so neither order is the other's reverse.
    for (const direction of ['ASC', 'DESC'])
      await ensure(backend, collection, `(space, ${keys.map((key) => `(${key}) ${direction} NULLS LAST`).join(', ')})`);
  }
}

function ensure({ database, indexes }: Backend, { name: collection }: Collection, columns: string): Promise<void> {
  const definition = `ON haversack_records ${columns} WHERE collection = ${literal(collection)}`;
  const name = `haversack_by_${createHash('sha256').update(definition).digest('hex').slice(0, 24)}`;
  const make = (): Promise<void> =>
    database.transaction(async (query) => {
      // IF NOT EXISTS would hold up writes even where there is nothing to do.
      const isMissing = async (): Promise<boolean> =>
        (await query('SELECT FROM pg_class WHERE relname = $1 AND pg_table_is_visible(oid)', [name])).length === 0;
      if (!(await isMissing())) return;
      await query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
      if (await isMissing()) await query(`CREATE INDEX ${name} ${definition}`);
    });
  const making = indexes.get(name) ?? make();
  indexes.set(name, making);
  making.catch(() => indexes.delete(name));
  return making;
}
