import type { Definitions } from '../../model/index';
import { HaversackError } from '../../runtime/index';
import type { Row } from '../protocol/messages';
import type { FileStore } from './attachments/file-store';
import { dismissRefused, listRefused } from './audit/refusals';
import { assertName, type Described, readCollections } from './collections';
import { WriteQueue } from './commits/queue';
import { joinNestedQueries } from './database';
import { withDeadlines } from './deadline';
import { openDriver } from './drivers/open';
import { badOption } from './errors';
import { Events } from './events';
import { createHandler } from './handler';
import { writeTo } from './ledger';
import { readLimits } from './limits';
import type { CommonOptions, Session, SyncServerOptions } from './options';
import { RecentReads } from './recent-reads';
import { openCollection, type Runner } from './records';
import { adopt } from './rules/adopt';
import type { ModelServerOptions, Records, RefusedEdit, ServerCollection } from './rules/types';
import { migrate } from './setup/migrate';
import { createViews } from './setup/views';
import { type Backend, Space } from './space';
import { type Pruned, type PruneOptions, prune } from './upkeep/prune';
import { planUpkeep } from './upkeep/schedule';
import { AfterWrites } from './writing/after-writes';
import { transact } from './writing/transact';
import { write } from './writing/write';

export interface SyncServer<R> {
  /** Answers a standard Request. It never rejects: a failure is a response. */
  fetch(request: Request): Promise<Response>;
  collection<Name extends keyof R & string>(space: string, name: Name): ServerCollection<R[Name]>;
  /** The edits from devices that were refused, newest first. They are kept for a `model` only. */
  refused(space: string): Promise<RefusedEdit[]>;
  /** Takes one off that list. The device keeps its own copy. */
  dismiss(space: string, refused: Pick<RefusedEdit, 'user' | 'id'>): Promise<void>;
  /** Forgets old deletions and unused attachments. A device that has not synced since then fetches its data anew. */
  prune(options?: PruneOptions): Promise<Pruned>;
  /** Copies a PGlite directory's data into a new directory, while the server runs. `restoreBackup` puts it back. */
  backup(directory: string): Promise<void>;
  /** Ends the event streams, waits for the requests under way, and closes the database. */
  close(): Promise<void>;
}

/** As a browser sends it. Not `new URL().origin`, which knows no app schemes such as capacitor://. */
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^A-Z/*\s]+$/;

/**
 * Opens the database, creates or migrates its tables, and returns the server that devices sync with.
 * @example
 * const server = await createSyncServer({ database: './data', model, authenticate });
 * app.all('/sync/*', (c) => server.fetch(c.req.raw));
 */
export function createSyncServer<D extends Definitions, S extends Session = Session>(
  options: ModelServerOptions<D, S>,
): Promise<SyncServer<Records<D>>>;
/** The same for collections that have no relations or rules. */
export function createSyncServer<R, S extends Session = Session>(
  options: SyncServerOptions<R, S>,
): Promise<SyncServer<R>>;
export async function createSyncServer(options: CommonOptions<Session>): Promise<SyncServer<Record<string, Row>>> {
  const { authenticate, origins = [], onError = console.error } = options;
  if (typeof authenticate !== 'function')
    throw badOption('"authenticate" is required: it says whose data a request gets.');
  const collections = readCollections(options as Described);
  const limits = readLimits(options.limits);
  for (const [name, collection] of collections) collections.set(name, withDeadlines(collection, limits));
  const store = readStore(options.files);
  if (!Array.isArray(origins) || !origins.every((origin) => ORIGIN.test(origin))) {
    throw badOption(
      '"origins" must list origins such as https://app.example.com: lower case, with no path or wildcard.',
    );
  }
  const startUpkeep = planUpkeep(options.prune);

  const driver = await openDriver(options, limits);
  const database = joinNestedQueries(driver);
  const [events, recent] = [new Events(), new RecentReads()];
  const writes = new WriteQueue(database, ({ space, trail }) => {
    recent.forget(space);
    if (trail.owesCalls) afterWrites.wake();
  });
  const backend: Backend = { database, collections, limits, store, onError, indexes: new Map(), writes, recent };
  const afterWrites: AfterWrites = new AfterWrites(backend);
  const onChange = (space: string | undefined): void => {
    recent.forget(space);
    events.notify(space);
  };
  try {
    await migrate(driver);
    await adopt(backend);
    await createViews(backend);
    await driver.listen(onChange, () => events.spaces());
  } catch (error) {
    await driver.close();
    throw error;
  }
  afterWrites.start();
  const stopUpkeep = startUpkeep(backend);
  const handler = createHandler(backend, events, options);
  let closing: Promise<void> | undefined;

  return {
    fetch: handler.fetch,
    collection(space, name) {
      assertName('A space', space);
      const open = (): Space => new Space(backend, space);
      const run: Runner = (work) =>
        writeTo(open(), async (ledger) => {
          const done = await transact(ledger, (changeset) => work(changeset, (order) => write(changeset, order)));
          return done.result;
        });
      return openCollection(open, name, run);
    },
    refused: (space) => listRefused(new Space(backend, space)),
    dismiss: async (space, { user, id }) => void (await dismissRefused(new Space(backend, space), user, id)),
    prune: (pruneOptions = {}) => prune(backend, pruneOptions),
    async backup(directory) {
      if (driver.backUp) return driver.backUp(directory);
      throw new HaversackError(
        'sync/bad-backup',
        'Only a "database" that is a directory is backed up this way. For PostgreSQL, use pg_dump.',
      );
    },
    close() {
      closing ??= handler.close().then(async () => {
        events.close();
        await Promise.all([afterWrites.close(), stopUpkeep(), writes.idle()]);
        return driver.close();
      });
      return closing;
    },
  };
}

function readStore(store: FileStore | undefined): FileStore | undefined {
  const methods = ['write', 'read', 'remove'] as const;
  if (store === undefined || methods.every((name) => typeof store?.[name] === 'function')) return store;
  throw badOption('"files" must be a file store, such as createDirectoryStore(path) gives.');
}
