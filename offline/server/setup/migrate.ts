import { HaversackError } from '../../../runtime/index';
import type { Driver } from '../database';
import { CREATE_FORMAT_TABLE, MIGRATION_LOCK, STEPS } from '../tables';
import { isDenied } from './sql-text';

export function notSetUp(what: string, cause: unknown): HaversackError {
  const message = `This database role may not create ${what}. Have an administrator run what getSetupSql() gives. ${(cause as Error).message}`;
  return new HaversackError('sync/not-set-up', message, { cause });
}

/** Creates the tables or brings them up to date. Processes that start together take turns. */
export function migrate(driver: Driver): Promise<void> {
  return driver.transaction(async (query) => {
    await query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    const [{ encoding = 'UTF8', has_tables: hasTables = false } = {}] = await query<{
      encoding?: string;
      has_tables?: boolean;
    }>(
      `SELECT current_setting('server_encoding') AS encoding,
         EXISTS (SELECT FROM pg_class WHERE relname = 'haversack_format' AND relnamespace = to_regnamespace(quote_ident(current_schema()))) AS has_tables`,
    );
    if (encoding !== 'UTF8') {
      const message = `The database's encoding is ${encoding}, which cannot hold all that people type. Use one that is made with ENCODING 'UTF8'.`;
      throw new HaversackError('sync/bad-encoding', message);
    }
    const [row] = hasTables
      ? await query<{ format: number | null }>('SELECT max(format) AS format FROM haversack_format')
      : [];
    const format = row?.format ?? 0;
    if (format > STEPS.length) {
      throw new HaversackError(
        'sync/newer-data',
        `The tables have format ${format}, and this version of haversack knows ${STEPS.length}. Upgrade the package.`,
      );
    }
    if (format === STEPS.length) return;
    try {
      for (const sql of [CREATE_FORMAT_TABLE, ...STEPS.slice(format).flat()]) await query(sql);
    } catch (error) {
      throw isDenied(error) ? notSetUp('or change the tables', error) : error;
    }
    await query('INSERT INTO haversack_format VALUES ($1)', [STEPS.length]);
  });
}
