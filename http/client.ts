import { toValue, untrack } from '../runtime/index';
import { toFieldErrors } from '../runtime/internal';
import { attempt } from './attempt';
import { createAuth } from './auth';
import { writeBody } from './body';
import type { HttpClient, HttpClientOptions, RequestOptions } from './client-types';
import { HttpError, SchemaError } from './errors';
import { withRetries } from './retry';
import { buildUrl } from './url';

/**
 * Makes a client whose methods resolve to the parsed body, and reject with an `HttpError`, a `NetworkError`, a
 * `TimeoutError` or a `SchemaError`.
 * @example
 * const http = createHttpClient({ baseUrl: '/api' });
 * const airports = await http.get('/airports', { params: { q: 'Bay' }, schema: z.array(Airport) });
 */
export function createHttpClient(client: HttpClientOptions = {}): HttpClient {
  const authorize = client.auth && createAuth(client.auth, client.baseUrl);

  function prepare(method: string, path: string, body: unknown, options: RequestOptions): Request {
    const headers = new Headers(untrack(() => toValue(client.headers)));
    const url = buildUrl(client.baseUrl, path, options.params);
    const isOwn = url.origin === (globalThis.location ?? url).origin;
    for (const more of [isOwn ? options.sameOriginHeaders : {}, options.headers])
      for (const [name, value] of new Headers(more)) headers.set(name, value);
    if (!headers.has('accept')) headers.set('accept', 'application/json, */*;q=0.8');
    // `fetch` refuses a stream without `duplex`, which the DOM's types lack.
    const init = { method, body: writeBody(body, headers), headers, duplex: 'half' };
    return new Request(url, init);
  }

  async function call<T>(method: string, path: string, input: unknown, options: RequestOptions<T> = {}): Promise<T> {
    const { schema, signal, retry = client.retry, timeout = client.timeout ?? 30_000 } = options;
    const request = prepare(method, path, input, options);
    const interceptors = [...(client.interceptors ?? []), ...(authorize ? [authorize()] : [])];
    const settings = { interceptors, fetch: client.fetch ?? fetch, timeout, signal };
    const { response, body, malformed } = await withRetries(request, (copy) => attempt(copy, settings), retry, signal);
    options.onResponse?.(response, request);
    if (!response.ok) throw new HttpError(request, response, body);
    if (malformed) throw new SchemaError(request, { '': ['It is not valid JSON.'] }, body);
    if (!schema) return body as T;
    const checked = await schema['~standard'].validate(body);
    if (checked.issues) throw new SchemaError(request, toFieldErrors(checked.issues), body);
    return checked.value;
  }

  return {
    get: (path, options) => call('GET', path, undefined, options),
    delete: (path, options) => call('DELETE', path, undefined, options),
    post: (path, body, options) => call('POST', path, body, options),
    put: (path, body, options) => call('PUT', path, body, options),
    patch: (path, body, options) => call('PATCH', path, body, options),
  };
}
