import { createDatabase, sql } from '../../../testing/postgres.js';
import type { Database } from './backend';

/** A new database in the PostgreSQL at `serverUrl`. */
export async function createPostgresDatabase(serverUrl: string): Promise<Database> {
  const location: string = await createDatabase(serverUrl);
  return {
    location,
    async backUp() {
      const tables: any[] = await sql(location, `SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'`);
      const forEachTable = (statement: (name: string) => string) => tables.map(({ name }) => statement(name)).join(';');
      const copy = forEachTable((name) => `CREATE TABLE backup.${name} AS TABLE ${name}`);
      await sql(location, `DROP SCHEMA IF EXISTS backup CASCADE; CREATE SCHEMA backup; ${copy}`);
      const restore = forEachTable((name) => `DELETE FROM ${name}; INSERT INTO ${name} TABLE backup.${name}`);
      return async () => void (await sql(location, restore));
    },
  };
}
