import { createHttpClient, createRestSource, type RestSourceOptions } from 'haversack/http';
import { afterEach, expect, it, vi } from 'vitest';

afterEach(() => void vi.unstubAllGlobals());

/** A source on a page at app.test, whose creates are answered with `statuses` in turn. 0 is no answer. */
function open(baseUrl: string, statuses: number[], options: RestSourceOptions<any> = {}, headers = {}) {
  vi.stubGlobal('location', new URL('https://app.test/'));
  const keys: (string | null)[] = [];
  function fetch(request: Request) {
    if (request.method === 'GET') return Response.json([], { headers });
    keys.push(request.headers.get('idempotency-key'));
    const status = statuses.shift() ?? 201;
    if (!status) throw new TypeError('Failed to fetch');
    return Response.json({ id: 1 }, { status, headers });
  }
  const source = createRestSource(createHttpClient({ baseUrl, fetch }), 'sites', options);
  return { keys, source, create: (name: string) => source.create({ name }).catch(() => {}) };
}

it('keeps the key of a create until its outcome is known, and for no other record', async () => {
  const { keys, create } = open('/api', [0, 201, 503, 401, 201, 201]);
  for (const name of ['North', 'South', 'North', 'North', 'North', 'North']) await create(name);
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 1, 0, 0, 0, 5]);
});

it('gives a key of its own to each of two like records, and to one that was refused', async () => {
  const { keys, create } = open('/api', [422]);
  await create('North');
  await Promise.all([create('North'), create('North')]);
  expect(new Set(keys).size).toBe(3);
});

it.each([
  ['/api', undefined, {}, true],
  ['/api', false, {}, false],
  ['https://api.test', undefined, {}, false],
  ['https://api.test', true, {}, true],
  ['https://api.test', undefined, { 'haversack-format': '2' }, true],
])('to %s, with idempotencyKeys %s and replies with %j, sends a key: %s', async (url, idempotencyKeys, headers, is) => {
  const { keys, source, create } = open(url, [], { idempotencyKeys }, headers);
  await source.list();
  await create('North');
  expect(keys).toEqual([is ? expect.any(String) : null]);
});
