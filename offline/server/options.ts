import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Identity, Row } from '../protocol/messages';
import type { FileStore } from './attachments/file-store';
import type { ConnectionPool, EmbeddedDatabase } from './database';

/** Who is asking. Further fields, such as a role, reach `canRead` and `canWrite`. */
export interface Session extends Identity {
  /**
   * Sums up whatever, besides the records themselves, decides what this user may read, such as a role. When it
   * changes, the user's devices fetch their collections anew.
   */
  view?: string;
}

export interface CollectionOptions<T = Row, S = Session> {
  /** Checks every write. What it returns is stored, so it must accept its own output. */
  schema: StandardSchemaV1<unknown, T>;
  /** `'id'` by default. */
  keyField?: string;
  /** The version of the records' shape. When given, devices at another version wait instead of syncing. */
  version?: number;
  /** Whether the user may see a record. A record that a user cannot see, they cannot change either. */
  canRead?: (record: NoInfer<T>, session: NoInfer<S>) => boolean | Promise<boolean>;
  /** Whether the user may write a record. It is asked about the stored record and the new one, and both must pass. */
  canWrite?: (
    record: NoInfer<T>,
    session: NoInfer<S>,
    change: { before: NoInfer<T> | undefined; after: NoInfer<T> | undefined },
  ) => boolean | Promise<boolean>;
}

export interface Limits {
  /** A request's JSON body. 1 MiB by default. */
  bodyBytes: number;
  /** One record as JSON, without its attachments' bytes. 256 KiB by default. */
  recordBytes: number;
  /** How deeply a record may nest. 32 by default, and 48 at most. */
  nesting: number;
  /** One attachment. 16 MiB by default. */
  attachmentBytes: number;
  /** The records in one page of a pull or a list. 2,000 by default. */
  pageRecords: number;
  /** How long a permission, `beforeWrite` or a schema may take, in milliseconds. 10,000 by default. */
  hookMs: number;
  /** How long a request may take once it has arrived, in milliseconds. 120,000 by default. */
  requestMs: number;
  /** A REST reply with many records. 32 MiB by default. */
  replyBytes: number;
  /** For each user, in each process. 60,000 by default. */
  requestsPerMinute: number;
  /** A space's records with their attachments. 1 TiB by default. */
  spaceBytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  bodyBytes: 1_048_576,
  recordBytes: 262_144,
  nesting: 32,
  attachmentBytes: 16_777_216,
  pageRecords: 2000,
  hookMs: 10_000,
  requestMs: 120_000,
  replyBytes: 33_554_432,
  requestsPerMinute: 60_000,
  spaceBytes: 2 ** 40,
};

/** What `new pg.Pool()` takes, besides the address. */
export interface PoolOptions {
  /** The most connections, 10 by default. */
  max?: number;
  [option: string]: unknown;
}

export interface UpkeepOptions {
  /** As for `prune()`. */
  olderThanMs?: number;
  /** How often each space is pruned. Once a day by default. */
  everyMs?: number;
}

/** How one request went. */
export interface RequestReport {
  request: Request;
  kind: 'push' | 'pull' | 'events' | 'rest' | 'file' | 'health' | 'other';
  status: number;
  /** That of an error, such as `sync/invalid`. */
  code?: string;
  /** In Unix milliseconds. */
  startedAt: number;
  /** Until the reply's headers. */
  durationMs: number;
  user?: string;
  space?: string;
  /** What became of a push's mutations. */
  mutations?: { applied: number; conflicted: number; refused: number };
}

export interface CommonOptions<S extends Session> {
  /** A `postgres://` URL, a `pg.Pool`, a directory for PGlite, `'memory://'` (the default), or an open PGlite. */
  database?: string | ConnectionPool | EmbeddedDatabase;
  /** For the pool that is made from a URL. */
  pool?: PoolOptions;
  /** How the server prunes by itself, or `false` for not at all. */
  prune?: UpkeepOptions | false;
  /** Gets a report of each request, as for a log or a trace. */
  onRequest?: (report: RequestReport) => unknown;
  /** Where new attachments are kept, such as `createDirectoryStore(path)`. In the database by default. */
  files?: FileStore;
  /** Tells who sent a request, or returns `null` for a 401. */
  authenticate: (request: Request) => S | null | undefined | Promise<S | null | undefined>;
  /** `'/sync'` by default. */
  basePath?: string;
  /** Other origins whose pages may use the server, with credentials. */
  origins?: readonly string[];
  limits?: Partial<Limits>;
  /** Gets the failures that are answered with a 500, and those of `afterWrite`. `console.error` by default. */
  onError?: (error: unknown) => void;
}

export interface SyncServerOptions<R, S extends Session> extends CommonOptions<S> {
  collections: { [Name in keyof R]: CollectionOptions<R[Name], S> };
}
