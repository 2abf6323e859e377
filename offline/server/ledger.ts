import { encodeWithFiles, filesIn } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import { toSearchText } from '../protocol/search';
import { isAttachmentOf, storeAttachments } from './attachments/blobs';
import type { Collection } from './collections';
import {
  type Address,
  addressOf,
  type Commit,
  type Effects,
  insertRecords,
  type OutcomeRow,
  type RecordRow,
} from './commits/commit';
import type { Request, Turn } from './commits/queue';
import type { Query } from './database';
import { toJsonb, toStoredText } from './jsonb';
import type { Space, Stored } from './space';
import type { Valid } from './vet';
import type { Counters } from './writing/counters';
import { Trail } from './writing/trail';

/** An attachment counts for this fraction of its bytes in a page, since a device downloads them with the page. */
const FILE_WEIGHT = 1 / 16;

/** How many records a request fetches at once, as each may be large. */
export const RECORDS_AT_A_TIME = 100;

/** Runs a write to a space, and resolves once it is durable. It runs again if a write that shared its transaction has undone that. */
export async function writeTo<T>(
  space: Space,
  write: (ledger: Ledger) => Promise<T>,
  request: Request = {},
): Promise<T> {
  const { database, writes } = space.backend;
  for (let { mustBeAlone } = request; ; mustBeAlone = true) {
    const turn = await writes.enter(space.name, { ...request, mustBeAlone, limit: space.request?.limit });
    const ledger = new Ledger(space, turn);
    // A permission check that looks up another record must find what the same push has just written.
    const flushFirst: Query = (sql, params) => ledger.flush().then(() => ledger.query(sql, params));
    let result: T | undefined;
    let failure: { error: unknown } | undefined;
    try {
      result = await database.whileJoined(flushFirst, async () => {
        const written = await write(ledger);
        await ledger.storeFiles();
        return written;
      });
      await ledger.finish();
    } catch (error) {
      failure = { error };
      await ledger.abandon();
    }
    if (!(await turn.end(turn.isAlone ? failure : undefined))) continue;
    if (failure) throw failure.error;
    return result as T;
  }
}

export interface Loaded extends Stored {
  bytes: number;
  /** Of a deleted record: the generated values that it gets back if it is restored. */
  birth?: Row;
}

const ABSENT: Loaded = { record: undefined, version: 0, bytes: 0 };

/** The records that one write reads and changes, held in memory so that they move in bulk. */
export class Ledger {
  readonly commit: Commit;
  readonly counters: Counters;
  readonly trail: Trail = new Trail();
  readonly outcomes: OutcomeRow[] = [];
  version: number;
  readonly #records = new Map<string, Loaded>();
  readonly #rows = new Map<string, RecordRow>();
  readonly #unstored = new Set<string>();
  readonly #drafts = new Map<string, Address & { valid: Valid | undefined }>();
  readonly #files = new Map<string, Blob>();
  readonly #growth: Effects['growth'] = new Map();
  readonly #uncount: () => void;
  readonly #isAlone: boolean;
  /** Settles once the write may run statements of its own. Most never do, and cost no round trip. */
  #opening: Promise<unknown> | undefined;
  #hasSavepoint = false;
  #flushing = Promise.resolve();

  constructor(
    readonly space: Space,
    { commit, isAlone }: Turn,
  ) {
    this.commit = commit;
    this.counters = commit.counters;
    this.version = commit.version;
    this.#uncount = commit.counters.checkpoint();
    this.#isAlone = isAlone;
  }

  /** Runs a statement that sees the earlier writes of the transaction, and is taken back if this one fails. */
  query: Query = async (sql, params) => {
    const { commit } = this;
    this.#opening ??= this.#isAlone ? Promise.resolve() : commit.flush().then(() => commit.query('SAVEPOINT write'));
    await this.#opening;
    return commit.query(sql, params);
  };

  /** How much the space holds with this write's changes. */
  get bytes(): number {
    return [...this.#growth.values()].reduce((sum, [, bytes]) => sum + bytes, this.commit.bytes);
  }

  /** The mark of the commit that leaves the records as they are now. */
  mark(): Promise<string> {
    return this.commit.markOf(this.version);
  }

  /** Fetches records, so that `get` knows them. */
  async load(addresses: readonly Address[]): Promise<void> {
    const unknown = addresses.filter((address) => !this.#records.has(addressOf(address)));
    if (unknown.length === 0) return;
    await this.commit.fetch({ records: unknown });
    for (const address of unknown) {
      if (this.#records.has(addressOf(address))) continue;
      const row = this.commit.recordAt(address);
      this.#records.set(addressOf(address), row ? this.#parse(row) : ABSENT);
    }
  }

  get(address: Address): Loaded {
    return this.#records.get(addressOf(address)) ?? ABSENT;
  }

  /** By how much a record that has been loaded would make the space grow. */
  growthBy(address: Address, valid: Valid | undefined): number {
    const { record, bytes } = this.get(address);
    const files = record && this.#mayHaveFiles(address) ? filesIn(record) : undefined;
    return (valid ? valid.bytes + sizeOf(valid.files) : 0) - bytes - sizeOf(files);
  }

  /** Stores a record that has been loaded, or deletes it. */
  set({ collection, key }: Address, valid: Valid | undefined, birth?: Row): void {
    const address = { collection, key };
    const [name, version] = [addressOf(address), ++this.version];
    const [count, bytes] = this.#growth.get(collection) ?? [0, 0];
    const added = Number(valid !== undefined) - Number(this.get(address).record !== undefined);
    this.#growth.set(collection, [count + added, bytes + this.growthBy(address, valid)]);
    this.#records.set(name, { record: valid?.record, version, bytes: valid?.bytes ?? 0, birth });
    this.#rows.set(name, toRow(this.space.collection(collection), key, version, valid, birth));
    this.#unstored.add(name);
    for (const [id, file] of valid?.files ?? []) {
      // What a user attaches has been uploaded. Server code may bring a stored file from another space.
      if (!this.space.session || !isAttachmentOf(this.space, file)) this.#files.set(id, file);
    }
  }

  /** Shows a write to the hooks that judge the rest of its mutation, until `dropDrafts`. */
  draft({ collection, key }: Address, valid: Valid | undefined): void {
    this.#drafts.set(addressOf({ collection, key }), { collection, key, valid });
  }

  async dropDrafts(): Promise<void> {
    this.#drafts.clear();
    await this.#flushing;
    if (!this.#hasSavepoint) return;
    this.#hasSavepoint = false;
    await this.query('ROLLBACK TO SAVEPOINT drafts');
    await this.query('RELEASE SAVEPOINT drafts');
  }

  /** A query that sees what has been set. It may or may not see the drafts. */
  async search<T>(sql: string, params: unknown[]): Promise<T[]> {
    await this.flush(false);
    return this.query<T>(sql, params);
  }

  /** Brings the table up to date. Calls take turns, since a hook may read several records at once. */
  flush(withDrafts = true): Promise<void> {
    const { space, query } = this;
    this.#flushing = this.#flushing.then(async () => {
      const rows = Array.from(this.#unstored, (name) => this.#rows.get(name) as RecordRow);
      this.#unstored.clear();
      await insertRecords(query, space.name, rows);
      if (!withDrafts || this.#drafts.size === 0) return;
      if (!this.#hasSavepoint) await query('SAVEPOINT drafts');
      this.#hasSavepoint = true;
      const drafts = [...this.#drafts.values()];
      this.#drafts.clear();
      const toDraftRow = ({ collection, key, valid }: (typeof drafts)[number]): RecordRow =>
        toRow(space.collection(collection), key, this.version, valid);
      await insertRecords(query, space.name, drafts.map(toDraftRow));
    });
    return this.#flushing;
  }

  /** Stores the bytes of the attachments that the space lacks. */
  storeFiles(): Promise<void> {
    return storeAttachments(this.space, this.#files);
  }

  /** Hands the write over to its transaction. */
  async finish(): Promise<void> {
    await this.#flushing;
    if (this.#opening && !this.#isAlone) await this.query('RELEASE SAVEPOINT write');
    const records = Array.from(this.#rows, ([name, row]): Effects['records'][number] => [
      row,
      !this.#unstored.has(name),
    ]);
    this.commit.add({
      version: this.version,
      records,
      outcomes: this.outcomes,
      growth: this.#growth,
      trail: this.trail,
    });
  }

  /** Leaves the transaction as the write found it. */
  async abandon(): Promise<void> {
    this.#uncount();
    await this.#flushing.catch(() => {});
    if (!this.#opening || this.#isAlone) return;
    try {
      await this.query('ROLLBACK TO SAVEPOINT write');
      await this.query('RELEASE SAVEPOINT write');
    } catch (error) {
      this.commit.failure ??= { error };
    }
  }

  #mayHaveFiles(address: Address): boolean {
    const row = this.#rows.get(addressOf(address)) ?? this.commit.recordAt(address);
    return row?.data?.includes('"$file"') === true;
  }

  #parse({ data, version, birth = null }: RecordRow): Loaded {
    const { space } = this;
    const bytes = Buffer.byteLength(data ?? '');
    return { record: space.parse(data), version, bytes, birth: data ? undefined : space.parse(birth) };
  }
}

function sizeOf(files: ReadonlyMap<string, Blob> | undefined): number {
  let size = 0;
  for (const file of files?.values() ?? []) size += file.size;
  return size;
}

function toRow(model: Collection, key: string, version: number, valid: Valid | undefined, birth?: Row): RecordRow {
  const data = valid ? toJsonb(valid.json) : null;
  const row = {
    collection: model.name,
    key,
    version,
    data,
    search: toStoredText(toSearchText(valid?.json)),
    files: [...(valid?.files.keys() ?? [])],
    weight: Math.min((data?.length ?? 0) + Math.ceil(sizeOf(valid?.files) * FILE_WEIGHT), 2 ** 30),
    shape: model.hasVersion ? model.version : null,
    birth: birth && toJsonb(encodeWithFiles(birth)),
  };
  return row;
}
