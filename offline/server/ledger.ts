import { deepEqual } from '../../runtime/internal';
import { createId } from '../protocol/ids';
import type { Query } from './database';
import { CHANNEL } from './events';
import { toJsonb } from './jsonb';
import { toSearchText } from './search';
import type { Space, Stored } from './space';
import { isStoredFile } from './stored-file';
import type { Valid } from './vet';

/** An attachment counts for this fraction of its bytes in a page, since a device downloads them with the page. */
const FILE_WEIGHT = 1 / 16;
const ROWS_PER_STATEMENT = 2000;

export interface Address {
  collection: string;
  key: string;
}

export function addressOf({ collection, key }: Address): string {
  return `${collection}\0${key}`;
}

/**
 * Runs a write to a space. The space's counter stays locked until the commit, so versions are committed in order and
 * a pull cannot pass over a row that has yet to appear.
 */
export function writeTo<T>(space: Space, write: (ledger: Ledger) => Promise<T>): Promise<T> {
  const { database } = space.backend;
  return database.transaction(async (query) => {
    const [row] = await query<{ version: string }>(
      `INSERT INTO haversack_spaces AS s (space) VALUES ($1)
       ON CONFLICT (space) DO UPDATE SET version = s.version RETURNING version`,
      [space.name],
    );
    const start = Number(row?.version);
    const ledger = new Ledger(space, query, start);
    // A permission check that looks up another record must find what the same push has just written.
    const flushFirst: Query = (sql, params) => ledger.flush().then(() => query(sql, params));
    const result = await database.whileJoined(flushFirst, () => write(ledger));
    await ledger.flush();
    if (ledger.version > start) {
      await query(
        `WITH counted AS (UPDATE haversack_spaces SET version = $2 WHERE space = $1),
              marked AS (INSERT INTO haversack_commits VALUES ($1, $2, $3))
         SELECT pg_notify('${CHANNEL}', $1)`,
        [space.name, ledger.version, createId()],
      );
    }
    return result;
  });
}

/** The records that one write reads and changes, held in memory so that they move in bulk. */
export class Ledger {
  readonly #records = new Map<string, Stored>();
  readonly #unwritten = new Map<string, Address & { version: number; valid: Valid | undefined }>();

  constructor(
    readonly space: Space,
    readonly query: Query,
    public version: number,
  ) {}

  /** Fetches records, so that `get` knows them. */
  async load(addresses: readonly Address[]): Promise<void> {
    const rows = await this.query<Address & { data: string | null; version: string }>(
      `SELECT r.collection, r.key, r.version, r.data::text FROM unnest($2::text[], $3::text[]) AS a (collection, key),
       LATERAL (SELECT * FROM haversack_records WHERE space = $1 AND collection = a.collection AND key = a.key LIMIT 1) r`,
      [this.space.name, addresses.map(({ collection }) => collection), addresses.map(({ key }) => key)],
    );
    for (const row of rows) {
      this.#records.set(addressOf(row), { record: this.space.parse(row.data), version: Number(row.version) });
    }
  }

  get(address: Address): Stored {
    return this.#records.get(addressOf(address)) ?? { record: undefined, version: 0 };
  }

  /** Stores a loaded record, or deletes it. Writing what is already there makes no new version. */
  set({ collection, key }: Address, valid: Valid | undefined): void {
    const address = { collection, key };
    if (deepEqual(this.get(address).record, valid?.record)) return;
    const version = ++this.version;
    this.#records.set(addressOf(address), { record: valid?.record, version });
    this.#unwritten.set(addressOf(address), { collection, key, version, valid });
  }

  async flush(): Promise<void> {
    const writes = [...this.#unwritten.values()];
    this.#unwritten.clear();
    for (let start = 0; start < writes.length; start += ROWS_PER_STATEMENT) {
      const rows = [];
      for (const { valid, ...address } of writes.slice(start, start + ROWS_PER_STATEMENT)) {
        const data = valid ? toJsonb(valid.json) : null;
        let weight = data?.length ?? 0;
        for (const [id, file] of valid?.files ?? []) {
          weight += Math.ceil(file.size * FILE_WEIGHT);
          if (!isStoredFile(file)) await this.#storeFile(id, file);
        }
        const files = [...(valid?.files.keys() ?? [])];
        rows.push({ ...address, data, search: toSearchText(valid?.json), files, weight: Math.min(weight, 2 ** 30) });
      }
      await this.query(
        `INSERT INTO haversack_records (space, collection, key, version, data, search, files, weight)
         SELECT $1, collection, key, version, data::jsonb, search, files, weight FROM json_to_recordset($2::text::json)
           AS r (collection text, key text, version bigint, data text, search text, files jsonb, weight integer)
         ON CONFLICT (space, collection, key) DO UPDATE SET version = excluded.version, data = excluded.data,
           search = excluded.search, files = excluded.files, weight = excluded.weight, written_at = now()`,
        [this.space.name, JSON.stringify(rows)],
      );
    }
  }

  async #storeFile(id: string, file: Blob): Promise<void> {
    await this.query('INSERT INTO haversack_files (space, id, bytes) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING', [
      this.space.name,
      id,
      Buffer.from(await file.arrayBuffer()),
    ]);
  }
}
