import 'fake-indexeddb/auto';
import type { Definitions, Model } from 'haversack/model';
import {
  createId,
  createOfflineStore,
  type OfflineStoreOptions,
  type OpenModelOptions,
  openModel,
} from 'haversack/offline';
import { createSyncServer, type SyncServer, type SyncServerOptions } from 'haversack/offline/server';
import { onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { getOwner, runWithOwner } from '../../runtime/index';
import { createRealm } from '../../runtime/internal';
import { createDatabase } from '../../testing/postgres.js';

export const Site = z.object({
  id: z.string(),
  name: z.string().min(1),
  city: z.string().optional(),
  count: z.number().optional(),
  owner: z.string().optional(),
  visited: z.date().optional(),
  address: z.object({ street: z.string(), zip: z.string() }).partial().optional(),
  photo: z.instanceof(Blob).optional(),
});
export type Site = z.output<typeof Site>;

export const URL_BASE = 'http://127.0.0.1/sync';

/** The URL of a new, empty database in the test run's PostgreSQL. */
export function newDatabase(copyOf?: string): Promise<string> {
  return createDatabase(process.env.TEST_POSTGRES_URL, copyOf);
}

/** Trusts the `x-user` and `x-space` headers. */
export function authenticate({ headers }: Request) {
  const user = headers.get('x-user');
  return user ? { user, space: headers.get('x-space') ?? 'team', view: headers.get('x-view') ?? undefined } : null;
}

/** A server on real PostgreSQL that closes with the test. By default it has `sites`. */
export async function startServer(options: Partial<SyncServerOptions<any, any>> = {}): Promise<SyncServer<any>> {
  const database = options.database ?? (await newDatabase());
  const server = await createSyncServer<any, any>({
    collections: 'model' in options ? undefined : { sites: { schema: Site } },
    authenticate,
    ...options,
    database,
  });
  onTestFinished(() => server.close());
  return server;
}

type Handler = (request: Request) => Promise<Response>;

/**
 * A browser profile with its own storage and its own link to a server. Stores sync only when asked, unless opened
 * with `sync: { auto: true }`. Set `link` to tamper with requests, or `server` to talk to another.
 */
export function createDevice(server: { fetch: Handler }, user = 'ann', space = 'team') {
  const device = {
    server,
    database: createId(),
    headers: { 'x-user': user, 'x-space': space } as Record<string, string>,
    link: (request: Request, forward: Handler): Promise<Response> => forward(request),
    /** A tab shares the device's storage with the others, and nothing else. Closing it disposes its stores. */
    tab() {
      const [owner, close] = createRealm((dispose) => [getOwner(), dispose] as const);
      onTestFinished(close);
      const fetch = (url: string, init: RequestInit) =>
        device.link(new Request(url, init), (request) => device.server.fetch(request));
      const sync = { url: URL_BASE, headers: () => device.headers, fetch, auto: false };
      const open = <T = Site>(
        name = 'sites',
        options: Omit<OfflineStoreOptions<any>, 'sync'> & { sync?: object | false } = {},
      ) =>
        runWithOwner(owner, () =>
          createOfflineStore<T>(name, {
            database: device.database,
            ...options,
            sync: options.sync === false ? undefined : { ...sync, ...options.sync },
          }),
        );
      const openAll = <D extends Definitions>(
        model: Model<D>,
        options: Omit<OpenModelOptions<D>, 'sync'> & { sync?: object | false } = {},
      ) =>
        runWithOwner(owner, () =>
          openModel(model, {
            database: device.database,
            ...options,
            sync: options.sync === false ? undefined : { ...sync, ...options.sync },
          }),
        );
      return { open, openModel: openAll, close };
    },
  };
  return device;
}

export const offline = () => Promise.reject(new TypeError('Failed to fetch'));

/** Options for a store that syncs in the background, and never polls. */
export const AUTO = { sync: { auto: true, interval: 0 } };

export const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 50_000, interval: 10 });
