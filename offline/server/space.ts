import type { Json } from '../../runtime/internal';
import { decodeWithFiles, type FileRef, identify } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import type { Lineage } from './access/lineage';
import { isInScope } from './access/scope';
import { present, readView, type View } from './access/view';
import { openAttachment } from './attachments/blobs';
import type { FileStore } from './attachments/file-store';
import type { Collection } from './collections';
import type { WriteQueue } from './commits/queue';
import type { Database } from './database';
import { RefusedError } from './errors';
import { fromJsonb } from './jsonb';
import type { Limits, RequestReport, Session } from './options';
import type { RecentReads } from './recent-reads';
import { RECORD_TEXT } from './tables';
import type { TimeLimit } from './time-limit';

/** What every handler of one server shares. */
export interface Backend {
  database: Database;
  collections: Map<string, Collection>;
  limits: Limits;
  /** Where new attachments go. Without one, they stay in the database. */
  store: FileStore | undefined;
  onError(error: unknown): void;
  writes: WriteQueue;
  recent: RecentReads;
  /** The indexes that this process knows of or is making, by name. */
  indexes: Map<string, Promise<void>>;
}

export interface Stored {
  /** `undefined` for a tombstone. */
  record: Row | undefined;
  version: number;
}

/** One space's data, for the length of one request. */
export class Space {
  readonly #files = new Map<string, Blob>();
  readonly #views = new Map<string, Promise<View>>();

  constructor(
    readonly backend: Backend,
    readonly name: string,
    /** Who is asking. Server code has no session, and may do anything. */
    readonly session?: Session,
    readonly request?: { limit: TimeLimit; report: RequestReport },
  ) {}

  /** `version` is that of a device's records. */
  collection(name: string, version?: number): Collection {
    const collection = this.backend.collections.get(name);
    if (!collection) throw new RefusedError('sync/unknown-collection', `The server has no collection "${name}".`);
    const isServed = version === collection.version || (collection.revert && Number(version) < collection.version);
    if (version !== undefined && collection.hasVersion && !isServed) {
      throw new RefusedError(
        'sync/version',
        `"${name}" is at version ${version} on this device and ${collection.version} on the server. Edits are kept until both match.`,
      );
    }
    return collection;
  }

  decode(json: Json): unknown {
    return decodeWithFiles(json, (ref) => this.#open(ref));
  }

  /** Reads what `RECORD_TEXT` selects. */
  parse(data: string | null): Row | undefined {
    return data === null ? undefined : (this.decode(fromJsonb(data)) as Row);
  }

  /** What the user may see and write of a collection. */
  view(collection: Collection): Promise<View> {
    const view = this.#views.get(collection.name) ?? readView(collection, this.session);
    this.#views.set(collection.name, view);
    return view;
  }

  async canRead(collection: Collection, record: Row, lineage?: Lineage): Promise<boolean> {
    return (await isInScope(this, collection, record, lineage)) && this.passesCanRead(collection, record);
  }

  /** For a record that is known to be in scope. */
  async passesCanRead(collection: Collection, record: Row): Promise<boolean> {
    return !this.session || !collection.canRead || Boolean(await collection.canRead(record, this.session));
  }

  /** A stored record, whoever may see it. */
  async read(collection: Collection, key: string): Promise<Stored | undefined> {
    const [row] = await this.backend.database.query<{ data: string | null; version: string }>(
      `SELECT ${RECORD_TEXT} AS data, version FROM haversack_records WHERE space = $1 AND collection = $2 AND key = $3`,
      [this.name, collection.name, key],
    );
    return row && { record: this.parse(row.data), version: Number(row.version) };
  }

  /** A record as the user may see it. They cannot tell one that is missing or deleted from one that is not theirs to see. */
  async find(collection: Collection, key: string): Promise<(Stored & { record: Row }) | undefined> {
    const { record, version = 0 } = (await this.read(collection, key)) ?? {};
    if (record && (await this.canRead(collection, record)))
      return { record: present(await this.view(collection), record), version };
  }

  #open({ id, size, type, name, lastModified }: FileRef): Blob {
    // A reference is stored as it stands, so anything else in it could make the record unreadable.
    const ref: FileRef = { id, size, type };
    if (name !== undefined) ref.name = name;
    if (Number.isFinite(lastModified)) ref.lastModified = lastModified;
    // Keyed by all that it says, so that a reference which claims another size is another file.
    const key = JSON.stringify([ref.id, ref.size, ref.type, ref.name]);
    const file = this.#files.get(key) ?? identify(openAttachment(this, ref), ref);
    this.#files.set(key, file);
    return file;
  }
}
