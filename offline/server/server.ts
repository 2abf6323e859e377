import type { Definitions } from '../../model/index';
import { RECORD_NESTING } from '../protocol/attachments';
import type { Row } from '../protocol/messages';
import { FORMAT_HEADER, PROTOCOL_FORMAT } from '../protocol/messages';
import type { FileStore } from './attachments/file-store';
import { tusHeaders } from './attachments/tus';
import { dismissRefused, listRefused } from './audit/refusals';
import { assertName, type Described, readCollections } from './collections';
import { joinNestedQueries } from './database';
import { withDeadlines } from './deadline';
import { badOption, RefusedError } from './errors';
import { CHANNEL, Events } from './events';
import { problem } from './http';
import { writeTo } from './ledger';
import { type CommonOptions, DEFAULT_LIMITS, type Limits, type Session, type SyncServerOptions } from './options';
import { assertOwnSite, corsHeaders } from './origins';
import { openPglite } from './pglite';
import { openPostgres } from './postgres';
import { type Pruned, type PruneOptions, prune } from './prune';
import { openCollection, type Runner } from './records';
import { isUploadPath, route } from './routes';
import { adopt } from './rules/adopt';
import type { ModelServerOptions, Records, RefusedEdit, ServerCollection } from './rules/types';
import { type Backend, Space } from './space';
import { migrate } from './tables';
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
  const { database: location = 'memory://', authenticate, origins = [], onError = console.error } = options;
  const basePath = `/${options.basePath ?? 'sync'}/`.replace(/\/+/g, '/');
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
  const isUrl = typeof location === 'string' && /^postgres(ql)?:\/\//i.test(location);
  if (typeof location === 'string' && !isUrl && location !== 'memory://' && /^$|:\/\//.test(location)) {
    throw badOption('"database" must be a postgres:// URL, a directory, or memory://.');
  }

  const driver = await (isUrl ? openPostgres(location) : openPglite(location));
  const events = new Events();
  const database = joinNestedQueries(driver);
  const backend: Backend = {
    database,
    collections,
    limits,
    store,
    onError,
    indexes: new Map(),
    wake: () => afterWrites.wake(),
  };
  const afterWrites: AfterWrites = new AfterWrites(backend);
  try {
    await migrate(driver);
    await adopt(backend);
    await driver.listen(CHANNEL, (space) => events.notify(space));
  } catch (error) {
    await driver.close();
    throw error;
  }
  afterWrites.start();
  const underWay = new Set<Promise<Response>>();
  let closing: Promise<void> | undefined;

  async function answer(request: Request): Promise<Response> {
    const { pathname } = new URL(request.url);
    if (!pathname.startsWith(basePath)) throw new RefusedError('sync/not-found', `The sync server is at ${basePath}.`);
    if (request.method === 'OPTIONS') return new Response(null, { status: 204 });
    if (request.method !== 'GET' && request.method !== 'HEAD') assertOwnSite(request, origins);
    const session = await authenticate(request);
    if (!session) throw new RefusedError('sync/unauthenticated', 'Sign in first.');
    assertName('The user that "authenticate" returns', session.user);
    assertName('The space that "authenticate" returns', session.space);
    return route(new Space(backend, session.space, session), events, request, pathname.slice(basePath.length));
  }

  function answerFailure(error: unknown): Response {
    if (error instanceof RefusedError) return problem(error);
    onError(error);
    return problem({ status: 500, code: 'sync/server-error', message: 'The server failed. Try again later.' });
  }

  return {
    async fetch(request) {
      const pending = closing
        ? Promise.resolve(problem({ status: 503, code: 'sync/closed', message: 'The server is stopping.' }))
        : answer(request).catch(answerFailure);
      underWay.add(pending);
      const response = await pending.finally(() => underWay.delete(pending));
      const path = new URL(request.url).pathname.slice(basePath.length);
      const headers = {
        [FORMAT_HEADER]: String(PROTOCOL_FORMAT),
        'cache-control': response.headers.get('cache-control') ?? 'no-store',
        'x-content-type-options': 'nosniff',
        ...(isUploadPath(path) && tusHeaders(request, limits)),
        ...corsHeaders(request, origins),
      };
      for (const [name, value] of Object.entries(headers)) response.headers.set(name, value);
      return request.method === 'HEAD' ? new Response(null, response) : response;
    },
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
    close() {
      closing ??= Promise.allSettled(underWay).then(async () => {
        events.close();
        await afterWrites.close();
        return driver.close();
      });
      return closing;
    },
  };
}

function readLimits(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    const max = name === 'nesting' ? RECORD_NESTING : 2 ** 28;
    const limit = given[name] ?? limits[name];
    if (!Number.isInteger(limit) || limit < 1 || limit > max)
      throw badOption(`limits.${name} must be from 1 to ${max}.`);
    limits[name] = limit;
  }
  return limits;
}

function readStore(store: FileStore | undefined): FileStore | undefined {
  const methods = ['write', 'read', 'remove'] as const;
  if (store === undefined || methods.every((name) => typeof store?.[name] === 'function')) return store;
  throw badOption('"files" must be a file store, such as createDirectoryStore(path) gives.');
}
