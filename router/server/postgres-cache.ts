import type { CachedPage, PageCache } from './page-cache';

/** A `pg` pool, or anything else with its `query`. */
export interface Queryable {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
}

export interface PostgresPageCacheOptions {
  /** 10,000 by default. */
  maxPages?: number;
  /** Pages of another version are not served. Set it to the release, since a page holds the HTML of its views. */
  version?: string;
}

/** The lock keeps servers that start together from making the table twice. */
const CREATE = `DO $$ BEGIN
  PERFORM pg_advisory_xact_lock(hashtext('haversack_pages'));
  CREATE TABLE IF NOT EXISTS haversack_pages (
    key bytea PRIMARY KEY, path bytea NOT NULL, page text, ticket uuid, claimed_until timestamptz,
    written_at timestamptz NOT NULL DEFAULT now());
  CREATE INDEX IF NOT EXISTS haversack_pages_path ON haversack_pages (path);
  CREATE INDEX IF NOT EXISTS haversack_pages_age ON haversack_pages (written_at);
END $$`;

/** An address may be longer than an index allows. */
const hash = (parameter: string): string => `sha256(convert_to(${parameter}, 'UTF8'))`;

/**
 * Keeps pages in the table `haversack_pages`, which it makes. Servers that share it regenerate a page once between
 * them, and an invalidation reaches them all. Past the limit, the pages that were made longest ago go.
 * @example createApp({ pages, cache: createPostgresPageCache(new pg.Pool({ connectionString })) })
 */
export function createPostgresPageCache(
  database: Queryable,
  { maxPages = 10_000, version = '' }: PostgresPageCacheOptions = {},
): PageCache {
  let created: Promise<unknown> | undefined;
  const versioned = (key: string): string => JSON.stringify([version, key]);

  async function query<Row>(sql: string, ...values: unknown[]): Promise<Row[]> {
    created ??= database.query(CREATE).catch((error: unknown) => {
      created = undefined;
      throw error;
    });
    await created;
    return (await database.query(sql, values)).rows as Row[];
  }

  return {
    async get(key) {
      const [row] = await query<{ page: string | null }>(
        `SELECT page FROM haversack_pages WHERE key = ${hash('$1')}`,
        versioned(key),
      );
      return row?.page ? (JSON.parse(row.page) as CachedPage) : undefined;
    },
    async claim(key, path, leaseMs) {
      const [row] = await query<{ ticket: string }>(
        `INSERT INTO haversack_pages AS held (key, path, ticket, claimed_until)
         VALUES (${hash('$1')}, ${hash('$2')}, gen_random_uuid(), now() + $3 * interval '1 millisecond')
         ON CONFLICT (key) DO UPDATE SET ticket = excluded.ticket, claimed_until = excluded.claimed_until
         WHERE held.claimed_until IS NULL OR held.claimed_until <= now() RETURNING ticket`,
        versioned(key),
        path,
        leaseMs,
      );
      return row?.ticket;
    },
    async set(key, ticket, page) {
      const held = `WHERE key = ${hash('$1')} AND ticket = $2`;
      if (!page) return void (await query(`DELETE FROM haversack_pages ${held}`, versioned(key), ticket));
      await query(
        `UPDATE haversack_pages SET page = $3, ticket = NULL, claimed_until = NULL, written_at = now() ${held}`,
        versioned(key),
        ticket,
        JSON.stringify(page),
      );
      await query(
        `DELETE FROM haversack_pages WHERE key IN
           (SELECT key FROM haversack_pages WHERE written_at <= (SELECT written_at FROM haversack_pages ORDER BY written_at DESC OFFSET $1 LIMIT 1) FOR UPDATE SKIP LOCKED)`,
        maxPages,
      );
    },
    async invalidate(path) {
      await query(`DELETE FROM haversack_pages WHERE $1::text IS NULL OR path = ${hash('$1')}`, path ?? null);
    },
  };
}
