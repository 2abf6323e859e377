import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Live } from '../runtime/index';
import type { AuthOptions } from './auth';
import type { Params } from './url';

/**
 * Wraps each attempt at a request. It may change the request, change the response, or answer by itself.
 * @example const trace: Interceptor = (request, next) => { request.headers.set('x-trace', id()); return next(request); };
 */
export type Interceptor = (request: Request, next: (request: Request) => Promise<Response>) => Promise<Response>;

export interface RetryOptions {
  /** How many attempts may follow the first. 2 by default. */
  limit?: number;
  /** The wait before the first retry, which doubles each time. 300 by default. */
  delayMs?: number;
  /** The longest wait that a `Retry-After` header can ask for. 10,000 by default. */
  maxRetryAfterMs?: number;
}

export interface HttpClientOptions {
  /** What paths are put under. In a browser it may be relative to the page. */
  baseUrl?: string;
  /** Sent with every request. A function is called for each. */
  headers?: Live<HeadersInit>;
  /** The milliseconds that one attempt may take, body included. 30,000 by default; `false` for no limit. */
  timeout?: number | false;
  /** How GET, PUT and DELETE are retried. A number is the limit. POST and PATCH never are. */
  retry?: number | RetryOptions;
  /** The first is the outermost. */
  interceptors?: readonly Interceptor[];
  auth?: AuthOptions;
  /** Sends a request. The global `fetch` by default. */
  fetch?: (request: Request, init?: RequestInit) => Response | Promise<Response>;
}

export interface RequestOptions<T = unknown> extends Pick<HttpClientOptions, 'timeout' | 'retry'> {
  params?: Params;
  /** Checks a successful body. The request resolves to the schema's output. */
  schema?: StandardSchemaV1<unknown, T>;
  /** Aborts the request, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Gets the final response, for its status and headers. Its body has been read. */
  onResponse?(response: Response, request: Request): void;
  /** Laid over the client's headers. */
  headers?: HeadersInit;
  /** The same, but a page sends them only to its own origin, since another's CORS rules may refuse them. */
  sameOriginHeaders?: HeadersInit;
}

/** Each method resolves to the response's body. Without a schema, `T` is taken on trust. */
export interface HttpClient {
  get<T = unknown>(path: string, options?: RequestOptions<T>): Promise<T>;
  delete<T = unknown>(path: string, options?: RequestOptions<T>): Promise<T>;
  post<T = unknown>(path: string, body?: unknown, options?: RequestOptions<T>): Promise<T>;
  put<T = unknown>(path: string, body?: unknown, options?: RequestOptions<T>): Promise<T>;
  patch<T = unknown>(path: string, body?: unknown, options?: RequestOptions<T>): Promise<T>;
}
