import { HaversackError } from '../../runtime/index';
import { RECORD_NESTING } from '../protocol/attachments';
import { isName, MAX_KEY_LENGTH } from '../protocol/ids';
import { FORMAT_HEADER, PROTOCOL_FORMAT } from '../protocol/messages';
import type { FileStore } from './attachments/file-store';
import { tusHeaders } from './attachments/tus';
import { joinNestedQueries } from './database';
import { RefusedError } from './errors';
import { CHANNEL, Events } from './events';
import { problem } from './http';
import { type CollectionOptions, DEFAULT_LIMITS, type Limits, type Session, type SyncServerOptions } from './options';
import { assertOwnSite, corsHeaders } from './origins';
import { openPglite } from './pglite';
import { openPostgres } from './postgres';
import { type Pruned, type PruneOptions, prune } from './prune';
import { openCollection, type ServerCollection } from './records';
import { isUploadPath, route } from './routes';
import { type Backend, type Collection, Space } from './space';
import { migrate } from './tables';

export interface SyncServer<R> {
  /** Answers a standard Request. It never rejects: a failure is a response. */
  fetch(request: Request): Promise<Response>;
  collection<Name extends keyof R & string>(space: string, name: Name): ServerCollection<R[Name]>;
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
 * const server = await createSyncServer({ database: './data', collections: { sites: { schema } }, authenticate });
 * app.all('/sync/*', (c) => server.fetch(c.req.raw));
 */
export async function createSyncServer<R, S extends Session = Session>(
  options: SyncServerOptions<R, S>,
): Promise<SyncServer<R>> {
  const { database: location = 'memory://', authenticate, origins = [], onError = console.error } = options;
  const basePath = `/${options.basePath ?? 'sync'}/`.replace(/\/+/g, '/');
  if (typeof authenticate !== 'function')
    throw badOption('"authenticate" is required: it says whose data a request gets.');
  const collections = readCollections(options.collections as unknown as Record<string, CollectionOptions>);
  const limits = readLimits(options.limits);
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
  try {
    await migrate(driver);
    await driver.listen(CHANNEL, (space) => events.notify(space));
  } catch (error) {
    await driver.close();
    throw error;
  }
  const backend: Backend = { database: joinNestedQueries(driver), collections, limits, store, onError };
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
      return openCollection(() => new Space(backend, space), name) as ServerCollection<R[typeof name]>;
    },
    prune: (pruneOptions = {}) => prune(backend, pruneOptions),
    close() {
      closing ??= Promise.allSettled(underWay).then(() => {
        events.close();
        return driver.close();
      });
      return closing;
    },
  };
}

function readCollections(given: Record<string, CollectionOptions> = {}): Map<string, Collection> {
  const entries = Object.entries(given).map(([name, options]): [string, Collection] => {
    assertName("A collection's name", name);
    if (!options?.schema?.['~standard']) throw badOption(`Collection "${name}" needs a schema, such as a Zod object.`);
    return [name, { ...options, name, keyField: options.keyField ?? 'id' }];
  });
  return new Map(entries);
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

function assertName(what: string, name: unknown): void {
  if (!isName(name)) throw badOption(`${what} must be text of 1 to ${MAX_KEY_LENGTH} characters.`);
}

function badOption(message: string): HaversackError {
  return new HaversackError('sync/bad-option', message);
}
