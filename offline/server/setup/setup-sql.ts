import type { Model } from '../../../model/index';
import { type Described, readCollections } from '../collections';
import { indexStatementsOf } from '../rules/indexes';
import { CREATE_FORMAT_TABLE, MIGRATION_LOCK, STEPS } from '../tables';
import { block, identifier } from './sql-text';
import { createViewSql } from './views';

export interface SetupOptions {
  /** As the server gets it, or else its `collections`. */
  model?: Pick<Model, 'collections'>;
  collections?: Record<string, { schema: unknown }>;
  /** The role that the server runs as. It is allowed to read and write the rows. */
  role?: string;
}

/**
 * The SQL that makes or updates the server's tables, indexes and views, for an administrator to run where the server's
 * own role may not. It can be run again, and after each change of the package or the model.
 * @example writeFileSync('setup.sql', getSetupSql({ model, role: 'shop' }));
 */
export function getSetupSql({ model, collections, role }: SetupOptions = {}): string {
  const all = [...readCollections({ model, collections } as Described).values()];
  const steps = STEPS.map((statements, at) =>
    block(`IF EXISTS (SELECT FROM haversack_format WHERE format > ${at}) THEN RETURN; END IF;
  ${statements.join(';\n  ')};
  INSERT INTO haversack_format VALUES (${at + 1});`),
  );
  const tables = [CREATE_FORMAT_TABLE, ...STEPS.flat()].flatMap(
    (sql) => /^CREATE TABLE (?:IF NOT EXISTS )?(\w+)/.exec(sql)?.[1] ?? [],
  );
  const statements = [
    'BEGIN',
    `SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`,
    CREATE_FORMAT_TABLE,
    ...steps,
    ...all.flatMap(indexStatementsOf),
    ...all.map((collection) => createViewSql(collection, 'WARNING')),
    ...(role ? [`GRANT SELECT, INSERT, UPDATE, DELETE ON ${tables.join(', ')} TO ${identifier(role)}`] : []),
    'COMMIT',
  ];
  return `${statements.join(';\n\n')};\n`;
}
