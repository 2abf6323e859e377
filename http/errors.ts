import { type FieldErrors, HaversackError } from '../runtime/index';
import { describeFieldErrors, isPlainObject } from '../runtime/internal';

/** Names a request without its query, which may hold what does not belong in a log. */
function describe({ method, url }: Request): string {
  return `${method} ${url.split(/[?#]/)[0]}`;
}

/** The server answered with a status outside 200 to 299. */
export class HttpError extends HaversackError {
  override readonly name = 'HttpError';
  declare readonly code: 'http/status';
  readonly status: number;
  readonly headers: Headers;
  /** The parsed body; its text if that is broken JSON; `undefined` if it is empty or was cut off. */
  readonly body: unknown;

  constructor(request: Request, response: Response, body: unknown) {
    const reason = isPlainObject(body) && (body.detail ?? body.message ?? body.title ?? body.error);
    const suffix = typeof reason === 'string' ? `: ${reason}` : '.';
    super('http/status', `${describe(request)} was answered with ${response.status}${suffix}`);
    this.status = response.status;
    this.headers = response.headers;
    this.body = body;
  }
}

/** No complete answer came. The server may still have acted on the request. */
export class NetworkError extends HaversackError {
  override readonly name = 'NetworkError';
  declare readonly code: 'http/network';

  constructor(request: Request, options?: ErrorOptions) {
    super('http/network', `${describe(request)} got no complete answer. Check the connection, then retry.`, options);
  }
}

/** The answer, body included, took longer than `timeout`. The server may still have acted on the request. */
export class TimeoutError extends HaversackError {
  override readonly name = 'TimeoutError';
  declare readonly code: 'http/timeout';
  readonly timeoutMs: number;

  constructor(request: Request, timeoutMs: number) {
    super('http/timeout', `${describe(request)} took more than ${timeoutMs} ms. Retry, or raise "timeout".`);
    this.timeoutMs = timeoutMs;
  }
}

/** A successful answer was broken JSON, or did not fit the request's schema. */
export class SchemaError extends HaversackError {
  override readonly name = 'SchemaError';
  declare readonly code: 'http/schema';
  readonly errors: FieldErrors;
  readonly body: unknown;

  constructor(request: Request, errors: FieldErrors, body: unknown) {
    super('http/schema', `${describe(request)} gave an unexpected body. ${describeFieldErrors(errors)}`);
    this.errors = errors;
    this.body = body;
  }
}
