import { isDeferredFile } from '../../model/index';
import { isSameRecord } from '../../model/internal';
import { createId } from '../protocol/ids';
import { toSearchText } from '../protocol/search';
import { storeAttachments } from './attachments/blobs';
import type { Query } from './database';
import { CHANNEL } from './events';
import { toJsonb, toStoredText } from './jsonb';
import type { Space, Stored } from './space';
import { RECORD_TEXT } from './tables';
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
    const result = await database.whileJoined(flushFirst, async () => {
      const written = await write(ledger);
      await ledger.storeFiles();
      return written;
    });
    await ledger.flush();
    if (ledger.version > start) {
      await query(
        `WITH counted AS (UPDATE haversack_spaces SET version = $2 WHERE space = $1),
              marked AS (INSERT INTO haversack_commits VALUES ($1, $2, $3))
         SELECT pg_notify('${CHANNEL}', $1)`,
        [space.name, ledger.version, ledger.token],
      );
    }
    return result;
  }, space.name);
}

type Write = Address & { version: number; valid: Valid | undefined };

/** The records that one write reads and changes, held in memory so that they move in bulk. */
export class Ledger {
  readonly #records = new Map<string, Stored & { bytes: number }>();
  readonly #unwritten = new Map<string, Write>();
  readonly #drafts = new Map<string, Write>();
  readonly #files = new Map<string, Blob>();
  /** Marks the commit, if anything is written. */
  readonly token = createId();
  version: number;
  #hasSavepoint = false;
  #flushing = Promise.resolve();

  constructor(
    readonly space: Space,
    readonly query: Query,
    readonly start: number,
  ) {
    this.version = start;
  }

  /** The mark of the commit that leaves the records as they are now. */
  async mark(): Promise<string> {
    if (this.version > this.start) return `${this.version}.${this.token}`;
    const sql = 'SELECT token FROM haversack_commits WHERE space = $1 AND version = $2';
    const [row] = await this.query<{ token: string }>(sql, [this.space.name, this.version]);
    return `${this.version}.${row?.token ?? ''}`;
  }

  /** Fetches records, so that `get` knows them. */
  async load(addresses: readonly Address[]): Promise<void> {
    const distinct = [...new Map(addresses.map((address) => [addressOf(address), address])).values()];
    const rows = await this.query<Address & { data: string | null; version: string }>(
      `SELECT r.collection, r.key, r.version, ${RECORD_TEXT} AS data FROM unnest($2::text[], $3::text[]) AS a (collection, key),
       LATERAL (SELECT * FROM haversack_records WHERE space = $1 AND collection = a.collection AND key = a.key LIMIT 1) r`,
      [this.space.name, distinct.map(({ collection }) => collection), distinct.map(({ key }) => key)],
    );
    for (const row of rows) {
      const record = this.space.parse(row.data);
      this.#records.set(addressOf(row), { record, version: Number(row.version), bytes: row.data?.length ?? 0 });
    }
  }

  get(address: Address): Stored & { bytes: number } {
    return this.#records.get(addressOf(address)) ?? { record: undefined, version: 0, bytes: 0 };
  }

  /** Stores a loaded record, or deletes it. Writing what is already there makes no new version. */
  set({ collection, key }: Address, valid: Valid | undefined): void {
    const address = { collection, key };
    if (isSameRecord(this.get(address).record, valid?.record)) return;
    const version = ++this.version;
    this.#records.set(addressOf(address), { record: valid?.record, version, bytes: valid?.bytes ?? 0 });
    this.#unwritten.set(addressOf(address), { collection, key, version, valid });
    for (const [id, file] of valid?.files ?? []) {
      // What a user attaches has been uploaded. Server code may bring a stored file from another space.
      if (!isDeferredFile(file) || !this.space.session) this.#files.set(id, file);
    }
  }

  /** Shows a write to the hooks that judge the rest of its mutation, until `dropDrafts`. */
  draft({ collection, key }: Address, valid: Valid | undefined): void {
    this.#drafts.set(addressOf({ collection, key }), { collection, key, version: this.version, valid });
  }

  async dropDrafts(): Promise<void> {
    this.#drafts.clear();
    await this.#flushing;
    if (!this.#hasSavepoint) return;
    this.#hasSavepoint = false;
    await this.query('ROLLBACK TO SAVEPOINT drafts');
    await this.query('RELEASE SAVEPOINT drafts');
  }

  /** Brings the table up to date. Calls take turns, since a hook may read several records at once. */
  flush(): Promise<void> {
    this.#flushing = this.#flushing.then(async () => {
      await this.#write(this.#unwritten);
      if (this.#drafts.size === 0) return;
      if (!this.#hasSavepoint) await this.query('SAVEPOINT drafts');
      this.#hasSavepoint = true;
      await this.#write(this.#drafts);
    });
    return this.#flushing;
  }

  /** Stores the bytes of the attachments that the space lacks. */
  storeFiles(): Promise<void> {
    return storeAttachments(this.space, this.#files);
  }

  async #write(waiting: Map<string, Write>): Promise<void> {
    const writes = [...waiting.values()];
    waiting.clear();
    for (let start = 0; start < writes.length; start += ROWS_PER_STATEMENT) {
      await this.query(
        `INSERT INTO haversack_records (space, collection, key, version, data, search, files, weight, text, text_version)
         SELECT $1, collection, key, version, data::jsonb, search, files, weight,
           data, version FROM json_to_recordset($2::text::json)
           AS r (collection text, key text, version bigint, data text, search text, files jsonb, weight integer)
         ON CONFLICT (space, collection, key) DO UPDATE SET version = excluded.version, data = excluded.data,
           search = excluded.search, files = excluded.files, weight = excluded.weight,
           text = excluded.text, text_version = excluded.text_version, written_at = now()`,
        [this.space.name, JSON.stringify(writes.slice(start, start + ROWS_PER_STATEMENT).map(toRow))],
      );
    }
  }
}

function toRow({ collection, key, version, valid }: Write): object {
  const data = valid ? toJsonb(valid.json) : null;
  let weight = data?.length ?? 0;
  for (const file of valid?.files.values() ?? []) weight += Math.ceil(file.size * FILE_WEIGHT);
  const files = [...(valid?.files.keys() ?? [])];
  return {
    collection,
    key,
    version,
    data,
    search: toStoredText(toSearchText(valid?.json)),
    files,
    weight: Math.min(weight, 2 ** 30),
  };
}
