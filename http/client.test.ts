import { createHttpClient, HttpError, type Interceptor, NetworkError, SchemaError, TimeoutError } from 'haversack/http';
import { afterEach, describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { deferred } from './testing/deferred';
import { json, serve } from './testing/server';

const failure = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const retry = { delayMs: 0 };

afterEach(() => vi.useRealTimers());

describe('requests', () => {
  it('sends each verb, with JSON bodies', async () => {
    const { baseUrl, received } = await serve(({ method }, response) => json(response, method));
    const http = createHttpClient({ baseUrl });
    const answers = [await http.get('a'), await http.delete('a')];
    for (const send of [http.post, http.put, http.patch]) answers.push(await send('a', { n: 1 }));
    expect(answers).toEqual(['GET', 'DELETE', 'POST', 'PUT', 'PATCH']);
    expect(received[4]).toMatchObject({ body: '{"n":1}', headers: { 'content-type': 'application/json' } });
  });

  it.each([
    ['/api', 'a', '/api/a'],
    ['/api/', '/a/', '/api/a/'],
    ['/api', '//a', '/api/a'],
    ['/api', '', '/api'],
    ['/api', '?x=1', '/api?x=1'],
    ['/api?v=2', 'a?x=1', '/api/a?x=1&v=2'],
  ])('joins %s and %s', async (base, path, expected) => {
    const { baseUrl } = await serve(({ url }, response) => json(response, url));
    expect(await createHttpClient({ baseUrl: baseUrl + base }).get(path)).toBe(expected);
  });

  it('appends params and layers headers', async () => {
    const { baseUrl, received } = await serve((_, response) => response.end());
    const http = createHttpClient({ baseUrl, headers: () => ({ 'x-a': '1', 'x-b': '1' }) });
    const params = { q: 'a&b', tag: [1, 2], no: null, off: false, at: new Date(0) };
    await http.get('a?x=1', { params, headers: { 'X-B': '2' } });
    expect(received[0]).toMatchObject({
      url: '/a?x=1&q=a%26b&tag=1&tag=2&off=false&at=1970-01-01T00%3A00%3A00.000Z',
      headers: { 'x-a': '1', 'x-b': '2' },
    });
  });

  it('sends text and forms as they are', async () => {
    const { baseUrl, received } = await serve((_, response) => response.end());
    const http = createHttpClient({ baseUrl, headers: { 'content-type': 'text/csv' } });
    const form = new FormData();
    form.set('name', 'Thigpen');
    await http.post('a', 'x,y');
    await http.post('a', form);
    expect(received[0]?.body).toBe('x,y');
    const { body, headers } = received[1]!;
    const sent = await new Response(body, { headers: { 'content-type': headers['content-type']! } }).formData();
    expect(sent.get('name')).toBe('Thigpen');
  });

  it('explains a relative URL where there is no page', async () => {
    expect(await failure(createHttpClient().get('/a'))).toMatchObject({ code: 'http/invalid-url' });
  });

  it('runs interceptors from the outside in, and does not retry their errors', async () => {
    const { baseUrl, received } = await serve(({ headers }, response) => json(response, headers['x-path']));
    const mark =
      (name: string): Interceptor =>
      (request, next) => {
        request.headers.append('x-path', name);
        return next(request);
      };
    expect(await createHttpClient({ baseUrl, interceptors: [mark('a'), mark('b')] }).get('')).toBe('a, b');
    const refuse = vi.fn(() => Promise.reject(new RangeError()));
    expect(await failure(createHttpClient({ baseUrl, interceptors: [refuse] }).get(''))).toBeInstanceOf(RangeError);
    expect([refuse.mock.calls.length, received.length]).toEqual([1, 1]);
  });
});

describe('responses', () => {
  it.each([
    ['application/vnd.api+json; charset=utf-8', '[1]', [1]],
    ['text/plain', '[1]', '[1]'],
    ['application/json', '', undefined],
    ['image/png', 'png', expect.any(Blob)],
  ])('reads %s', async (type, body, expected) => {
    const { baseUrl } = await serve((_, response) => response.writeHead(200, { 'content-type': type }).end(body));
    expect(await createHttpClient({ baseUrl }).get('')).toEqual(expected);
  });

  it("gives the schema's output, or names the fields that do not fit", async () => {
    const { baseUrl } = await serve((_, response) => json(response, { at: '1970-01-01' }));
    const http = createHttpClient({ baseUrl });
    expect(await http.get('', { schema: z.object({ at: z.coerce.date() }) })).toEqual({ at: new Date(0) });
    const error = await failure(http.get('', { schema: z.object({ at: z.number('No number') }) }));
    expect(error).toBeInstanceOf(SchemaError);
    expect(error).toMatchObject({ code: 'http/schema', errors: { at: ['No number'] }, body: { at: '1970-01-01' } });
  });

  it('gives an error its status and body', async () => {
    const { baseUrl } = await serve((_, response) => json(response, { detail: 'Taken' }, 409));
    const error = await failure(createHttpClient({ baseUrl }).get('a?secret=1'));
    expect(error).toBeInstanceOf(HttpError);
    expect(error).toMatchObject({ status: 409, body: { detail: 'Taken' } });
    expect(error.message).toBe(`GET ${baseUrl}/a was answered with 409: Taken`);
  });

  it.each([
    [200, { code: 'http/schema', body: '<p>' }],
    [400, { status: 400, body: '<p>' }],
  ])('reports broken JSON with status %i', async (status, expected) => {
    const { baseUrl } = await serve((_, res) =>
      res.writeHead(status, { 'content-type': 'application/json' }).end('<p>'),
    );
    expect(await failure(createHttpClient({ baseUrl }).get(''))).toMatchObject(expected);
  });

  it.each([
    [200, { code: 'http/network' }],
    [400, { status: 400, body: undefined }],
  ])('reports a body that is cut off with status %i', async (status, expected) => {
    const { baseUrl } = await serve((_, response) =>
      response.writeHead(status).write('{', () => response.socket?.end()),
    );
    expect(await failure(createHttpClient({ baseUrl, retry: 0 }).get(''))).toMatchObject(expected);
  });
});

describe('ending early', () => {
  it('times out in the middle of a body, closes the connection and does not retry', async () => {
    const [started, closed] = [deferred(), deferred()];
    const { baseUrl, received } = await serve((_, response) => response.on('close', closed.resolve).write('{'));
    const notice: Interceptor = (request, next) => next(request).finally(started.resolve);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const outcome = failure(createHttpClient({ baseUrl, timeout: 500, interceptors: [notice] }).get(''));
    await started.promise;
    await vi.advanceTimersByTimeAsync(500);
    expect(await outcome).toBeInstanceOf(TimeoutError);
    await closed.promise;
    expect(received).toHaveLength(1);
  });

  it("rejects with the signal's reason and closes the connection", async () => {
    const controller = new AbortController();
    const closed = deferred();
    const { baseUrl, received } = await serve((_, response) => {
      response.on('close', closed.resolve);
      controller.abort('enough');
    });
    const http = createHttpClient({ baseUrl });
    expect(await failure(http.get('', { signal: controller.signal }))).toBe('enough');
    await closed.promise;
    expect(await failure(http.get('', { signal: controller.signal }))).toBe('enough');
    expect(received).toHaveLength(1);
  });
});

describe('retries', () => {
  it('repeats an idempotent request with its body', async () => {
    const { baseUrl, received } = await serve((_, response, count) =>
      count === 1 ? response.destroy() : json(response, count, count === 2 ? 503 : 200),
    );
    expect(await createHttpClient({ baseUrl, retry }).put('', [1])).toBe(3);
    expect(received.map(({ body }) => body)).toEqual(['[1]', '[1]', '[1]']);
  });

  it('never repeats POST or PATCH', async () => {
    const { baseUrl, received } = await serve((_, response) => response.destroy());
    const http = createHttpClient({ baseUrl, retry });
    expect(await failure(http.post(''))).toBeInstanceOf(NetworkError);
    expect((await failure(http.patch(''))).cause).toBeInstanceOf(Error);
    expect(received).toHaveLength(2);
  });

  it('caps Retry-After, and ends with the last answer', async () => {
    const { baseUrl } = await serve((_, response, count) => json(response, count, 429, { 'retry-after': '86400' }));
    const http = createHttpClient({ baseUrl, retry: { limit: 1, maxRetryAfterMs: 0 } });
    expect(await failure(http.get(''))).toMatchObject({ status: 429, body: 2 });
  });
});

describe('auth', () => {
  it('shares one refresh among parallel and late 401s', async () => {
    const renewed = deferred();
    const { baseUrl } = await serve(async ({ url, headers, body }, response) => {
      if (headers.authorization === 'Bearer new') return json(response, body);
      if (url === '/slow') await renewed.promise;
      json(response, null, 401);
    });
    let token = 'old';
    const refresh = vi.fn(async () => {
      token = 'new';
    });
    const http = createHttpClient({ baseUrl, auth: { token: () => token, refresh } });
    const slow = http.post('slow', 'c');
    expect(await Promise.all([http.post('', 'a'), http.post('', 'b')])).toEqual(['a', 'b']);
    renewed.resolve();
    expect(await slow).toBe('c');
    expect(refresh).toHaveBeenCalledOnce();
  });

  it('tries only once more', async () => {
    const { baseUrl } = await serve((_, response, count) => json(response, count, 401));
    const http = createHttpClient({ baseUrl, auth: { token: () => 't', refresh: () => {} } });
    expect(await failure(http.get(''))).toMatchObject({ status: 401, body: 2 });
  });

  it('gives the first 401 when a refresh through the same client is refused', async () => {
    const { baseUrl, received } = await serve(({ url }, response) => json(response, url, 401));
    const refresh = (): Promise<unknown> => http.post('refresh');
    const http = createHttpClient({ baseUrl, auth: { token: () => 't', refresh } });
    expect(await failure(http.get('a'))).toMatchObject({ status: 401, body: '/a' });
    expect(received.map(({ url }) => url)).toEqual(['/a', '/refresh']);
  });

  it('does not pass off a lost refresh as a 401', async () => {
    const { baseUrl } = await serve(({ url }, res) => (url === '/refresh' ? res.destroy() : json(res, null, 401)));
    const refresh = (): Promise<unknown> => http.post('refresh');
    const http = createHttpClient({ baseUrl, auth: { token: () => 't', refresh } });
    expect(await failure(http.post('a'))).toBeInstanceOf(NetworkError);
  });

  it('keeps the token from other origins', async () => {
    const home = await serve((_, response) => response.end());
    const other = await serve((_, response) => response.end());
    const http = createHttpClient({ baseUrl: home.baseUrl, auth: { token: async () => 't' } });
    await Promise.all([http.get('a'), http.get(`${other.baseUrl}/a`)]);
    expect([home, other].map(({ received }) => received[0]?.headers.authorization)).toEqual(['Bearer t', undefined]);
  });
});
