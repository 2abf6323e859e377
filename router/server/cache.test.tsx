import { AsyncLocalStorage } from 'node:async_hooks';
import { defineCapability } from 'haversack';
import { notFound, page } from 'haversack/router';
import { createMemoryPageCache, createPostgresPageCache, type PageCache } from 'haversack/router/server';
import pg from 'pg';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { gate } from '../../runtime/view/testing/hosts';
import { createDatabase } from '../../testing/postgres.js';
import { setUp } from './testing/client';

const pools: pg.Pool[] = [];
beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(async () => {
  vi.useRealTimers();
  for (const pool of pools.splice(0)) await pool.end();
});

/** Each gives two handles on one cache, as two servers would have. */
const CACHES: Record<string, (options?: { maxPages: number }) => Promise<PageCache[]>> = {
  memory: async (options) => Array(2).fill(createMemoryPageCache(options)),
  async postgres(options) {
    const connectionString = await createDatabase(process.env.TEST_POSTGRES_URL);
    pools.push(new pg.Pool({ connectionString }), new pg.Pool({ connectionString }));
    return pools.slice(-2).map((pool) => createPostgresPageCache(pool, options));
  },
};

const age = () => vi.setSystemTime(Date.now() + 60_000);

describe.each(Object.entries(CACHES))('in %s', (_, open) => {
  async function servers(options?: { maxPages: number }) {
    const load = vi.fn(async (): Promise<{ text: string }> => ({ text: `v${load.mock.calls.length}` }));
    const pages = [page('/blog/:slug', { load, revalidate: { maxAge: 60_000 }, view: ({ text }) => text })];
    const caches = await open(options);
    const writes = { count: 0 };
    const [a, b] = caches.map((cache) => {
      const set: PageCache['set'] = async (...args) => void [await cache.set(...args), writes.count++];
      return setUp({ pages, cache: { ...cache, set } });
    });
    const afterWrites = (count: number) => expect.poll(() => writes.count).toBeGreaterThanOrEqual(count);
    return { load, a: a!, b: b!, afterWrites };
  }

  it('makes a page once for many first visitors, and serves it and its data from either server', async () => {
    const { load, a, b } = await servers();
    const first = await Promise.all(Array.from({ length: 20 }, () => a.get('/blog/x')));
    expect(new Set(first.map(({ body }) => body))).toEqual(new Set(['v1']));
    expect(await b.get('/blog/x', { headers: { cookie: 'theme=dark' } })).toMatchObject({ body: 'v1', cache: 'hit' });
    expect((await b.get('/blog/x?__data=1')).text).toContain('v1');
    expect(load).toHaveBeenCalledOnce();
  });

  it('serves a stale page at once, and regenerates it once between the servers', async () => {
    const { load, a, b } = await servers();
    await a.get('/blog/x');
    age();
    const slow = gate<{ text: string }>();
    load.mockReturnValueOnce(slow.promise);
    const stale = await Promise.all([a, b, a, b, a, b].map(({ get }) => get('/blog/x')));
    expect(stale.map(({ body, cache }) => `${body} ${cache}`)).toEqual(Array(6).fill('v1 stale'));
    slow.resolve({ text: 'new' });
    await expect.poll(async () => (await b.get('/blog/x')).body).toBe('new');
    expect(load).toHaveBeenCalledTimes(2);
  });

  it('keeps the old page through a failure, and drops one that is gone', async () => {
    const { load, a, afterWrites } = await servers();
    await a.get('/blog/x');
    age();
    load.mockRejectedValueOnce(new Error('down')).mockRejectedValue(notFound());
    await a.get('/blog/x');
    await afterWrites(2);
    expect([(await a.get('/blog/x')).body, a.onError.mock.calls.length]).toEqual(['v1', 1]);
    await afterWrites(3);
    expect((await a.get('/blog/x')).status).toBe(404);
  });

  it('invalidates a path in every spelling and query on every server, or everything', async () => {
    const { a, b } = await servers();
    const paths = ['/blog/x', '/blog/%78/', '/blog/x?page=2', '/blog/y'];
    const states = async () => (await Promise.all(paths.map((path) => a.get(path)))).map(({ cache }) => cache);
    await states();
    await b.app.invalidate('/blog/x');
    expect(await states()).toEqual(['miss', 'miss', 'miss', 'hit']);
    await b.app.invalidate();
    expect(await states()).toEqual(Array(4).fill('miss'));
  });

  it('does not store a page whose load began before an invalidation', async () => {
    const { load, a, b } = await servers();
    const slow = gate<{ text: string }>();
    load.mockReturnValueOnce(slow.promise);
    const early = a.get('/blog/x');
    await expect.poll(() => load.mock.calls.length).toBe(1);
    await b.app.invalidate('/blog/x');
    slow.resolve({ text: 'outdated' });
    await early;
    expect((await a.get('/blog/x')).body).toBe('v2');
  });

  it('is bounded, and takes a long address', async () => {
    const { a } = await servers({ maxPages: 2 });
    const paths = ['/blog/1', '/blog/2', `/blog/${Array.from({ length: 2000 }, (_, i) => i).join('')}`];
    for (const path of paths) await a.get(path);
    const states = [];
    for (const path of paths.reverse()) states.push((await a.get(path)).cache);
    expect([states, a.onError.mock.calls]).toEqual([['hit', 'hit', 'miss'], []]);
  });

  it("lets another take over a claim whose lease has run out, and voids the first's ticket", async () => {
    const [one, other] = await open();
    const first = await one!.claim('k', '/', 0);
    const second = await other!.claim('k', '/', 60_000);
    expect(await one!.claim('k', '/', 60_000)).toBeUndefined();
    const made = (body: string) => ({ title: '\0', body, data: '', madeAt: 1 });
    await other!.set('k', second!, made('second'));
    await one!.set('k', first!, made('first'));
    expect(await one!.get('k')).toEqual(made('second'));
  });
});

describe("one user's page", () => {
  const revalidate = { maxAge: 60_000 };
  const Session = defineCapability<string | null>('Session');
  const middleware = new AsyncLocalStorage<string>();
  const pages = [
    page('/load', {
      revalidate,
      load: async ({ request }) => ({ user: request.headers.get('x-key') }),
      view: ({ user }) => user,
    }),
    page('/view', { revalidate, view: () => Session.use() }),
    page('/layout', {
      load: () => ({ user: Session.use() }),
      view: ({ user }) => user,
      children: [page('', { revalidate })],
    }),
    page('/middleware', { revalidate, view: () => middleware.getStore() ?? 'nobody' }),
  ];
  const start = () => setUp({ pages, caps: [[Session, ({ request }) => request.headers.get('x-key')]] });

  it.each(['/load', '/view', '/layout'])('is never served to another, at once or later: %s', async (path) => {
    const { get } = start();
    const as = (user: string) => get(path, { headers: { 'x-key': user } });
    const answers = [...(await Promise.all([as('a'), as('b')])), await as('c')];
    expect(answers.map(({ body }) => body)).toEqual(['a', 'b', 'c']);
    expect(answers.map(({ headers }) => headers.get('cache-control'))).toEqual(Array(3).fill('private, no-store'));
  });

  it("cannot be made from middleware's async context, and an unused session does not stop caching", async () => {
    const { get } = middleware.run('a', start);
    await middleware.run('a', () => get('/middleware'));
    expect(await get('/middleware')).toMatchObject({ body: 'nobody', cache: 'hit' });
  });
});

it('serves pages while its cache is down', async () => {
  const down = () => Promise.reject(new Error('down'));
  const cache = { get: down, claim: down, set: down, invalidate: down };
  const { get, onError } = setUp({ cache, pages: [page('/', { revalidate: { maxAge: 1 }, view: () => 'up' })] });
  expect([(await get('/')).body, onError.mock.calls.length > 0]).toEqual(['up', true]);
});

it('bounds the memory cache by size too', async () => {
  const { get } = setUp({
    cache: createMemoryPageCache({ maxCharacters: 1500 }),
    pages: [page('/:id', { revalidate: { maxAge: 1e6 }, view: () => 'x'.repeat(1000) })],
  });
  const states = [];
  for (const path of ['/a', '/a', '/b', '/a']) states.push((await get(path)).cache);
  expect(states).toEqual(['miss', 'hit', 'miss', 'miss']);
});

it('does not cache under a guard, and invalidates with or without the base', async () => {
  const revalidate = { maxAge: 1e6 };
  const { app, get } = setUp({
    base: '/app',
    pages: [page('/open', { revalidate }), page('/shut', { guard: () => true, children: [page('', { revalidate })] })],
  });
  const states = [];
  for (const path of ['/open', '/app/open', '/other']) {
    await get('/app/open');
    await app.invalidate(path);
    states.push((await get('/app/open')).cache);
  }
  expect([states, (await get('/app/shut')).cache]).toEqual([['miss', 'miss', 'hit'], null]);
});

it('gives up on a load that hangs, and then tries again', async () => {
  const deadline = new AbortController();
  vi.spyOn(AbortSignal, 'timeout').mockReturnValueOnce(deadline.signal);
  const load = vi.fn(async () => 'made').mockReturnValueOnce(new Promise(() => {}));
  const { get } = setUp({ pages: [page('/', { revalidate: { maxAge: 1 }, load, view: ({ data }) => data })] });
  const answers = Promise.all([get('/'), get('/')]);
  await expect.poll(() => load.mock.calls.length).toBe(1);
  deadline.abort();
  expect((await answers).map(({ status }) => status)).toEqual([500, 200]);
});
