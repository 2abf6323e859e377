import { isPlainObject } from '../../runtime/internal';
import { SyncError } from '../errors';
import { FORMAT_HEADER, type Refusal } from '../protocol/messages';

export interface HttpOptions {
  url: string;
  /** Headers for every request, or a function that gives them afresh for each, as for a token. */
  headers?: HeadersInit | (() => HeadersInit | Promise<HeadersInit>);
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Set to `'include'` to send cookies to another origin. */
  credentials?: RequestCredentials;
  /** How long a request may make no progress, in milliseconds. 45,000 by default. */
  timeout?: number;
}

export interface Reply {
  status: number;
  headers: Headers;
  isEmpty: boolean;
  /** The body as JSON, or `undefined` if it is not. */
  json(): Promise<unknown>;
}

export interface Call {
  method?: string;
  headers?: Record<string, string>;
  /** Text is sent as JSON. */
  body?: string | Blob;
  signal: AbortSignal;
  /** Called when the headers of the reply have come. */
  onAnswer?: (response: Response) => void;
  /** Takes the body piece by piece. A piece is kept only if it returns false. */
  onChunk?: (chunk: Uint8Array<ArrayBuffer>, response: Response) => unknown;
}

export const TIMEOUT_MS = 45_000;
/** Fetch shows no progress while it uploads, so an upload is given time for a link this slow. */
export const SLOWEST_BYTES_PER_MS = 4;
const MAX_RETRY_AFTER_MS = 3_600_000;

/** A request has made no progress for a long time, so trying again at once is not worth the wait. */
export class TimedOut extends SyncError {
  constructor(cause?: unknown) {
    super('offline/network', 'The server stopped answering. Edits are kept on this device.', { cause });
  }
}

/** Makes one request and reads its body. It fails only when the link does: a slow one may take as long as it needs. */
export async function request(
  options: HttpOptions,
  path: string,
  { body, signal, onAnswer, onChunk, ...call }: Call,
): Promise<Reply> {
  const { url, timeout = TIMEOUT_MS, credentials, fetch = globalThis.fetch } = options;
  let headers: Headers | undefined;
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  // Also for a fetch of the app's own that ignores its signal.
  const aborted = new Promise<never>((_, reject) =>
    controller.signal.addEventListener('abort', () => reject(controller.signal.reason)),
  );
  let timer = setTimeout(
    abort,
    timeout + (typeof body === 'string' ? body.length : (body?.size ?? 0)) / SLOWEST_BYTES_PER_MS,
  );
  signal.addEventListener('abort', abort);

  async function exchange(): Promise<Reply> {
    signal.throwIfAborted();
    headers = new Headers(typeof options.headers === 'function' ? await options.headers() : options.headers);
    if (body !== undefined)
      headers.set('content-type', typeof body === 'string' ? 'application/json' : 'application/octet-stream');
    for (const [name, value] of Object.entries(call.headers ?? {})) headers.set(name, value);
    controller.signal.throwIfAborted();
    const init = { method: call.method, headers, body, credentials, signal: controller.signal };
    const response = await fetch(`${url.replace(/\/+$/, '')}/${path}`, init);
    onAnswer?.(response);
    const reader = response.body?.getReader();
    controller.signal.addEventListener('abort', () => reader?.cancel().catch(() => {}));
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    while (reader && !controller.signal.aborted) {
      clearTimeout(timer);
      timer = setTimeout(abort, timeout);
      const { value } = await reader.read();
      if (!value) break;
      if (!onChunk || onChunk(value, response) === false) chunks.push(value);
    }
    controller.signal.throwIfAborted();
    const isEmpty = chunks.every(({ length }) => length === 0);
    return { status: response.status, headers: response.headers, isEmpty, json: () => parseJson(chunks) };
  }

  try {
    return await Promise.race([exchange(), aborted]);
  } catch (cause) {
    signal.throwIfAborted();
    const hasTimedOut = controller.signal.aborted;
    // Frees the connection of a body that is not read to its end.
    abort();
    // The app's own failure to give headers says nothing about the network.
    if (!headers && !hasTimedOut) throw cause;
    if (hasTimedOut) throw new TimedOut(cause);
    throw new SyncError('offline/network', 'The server cannot be reached. Edits are kept on this device.', { cause });
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
}

async function parseJson(chunks: Uint8Array[]): Promise<unknown> {
  const decoder = new TextDecoder();
  try {
    return JSON.parse(chunks.map((chunk) => decoder.decode(chunk, { stream: true })).join(''));
  } catch {
    return undefined;
  }
}

export function isOk({ status }: Reply): boolean {
  return status >= 200 && status < 300;
}

/** What a failed reply says of itself, in problem details or the common `message` or `error`. */
export async function readProblem(reply: Reply): Promise<{ code?: string; message: string; errors?: unknown }> {
  const json = await reply.json();
  const body = isPlainObject(json) ? json : {};
  const message = [body.detail, body.message, body.error, body.title].find((text) => typeof text === 'string');
  const code = typeof body.code === 'string' ? body.code : undefined;
  return { code, message: message ?? `The server answered with status ${reply.status}.`, errors: body.errors };
}

export async function toSyncError(reply: Reply): Promise<SyncError> {
  // An answer to HEAD has no body to name its cause.
  const isSignedOut = reply.status === 401 && reply.headers.has(FORMAT_HEADER);
  const { code = isSignedOut ? 'sync/unauthenticated' : undefined, message } = await readProblem(reply);
  const header = reply.headers.get('retry-after') ?? '';
  // A date is measured against the server's own clock where it gives one, since the device's may be far off.
  const now = Date.parse(reply.headers.get('date') ?? '') || Date.now();
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  const retryAfterMs = wait > 0 ? Math.min(wait, MAX_RETRY_AFTER_MS) : undefined;
  return new SyncError(code?.startsWith('sync/') ? code : 'offline/http', message, {
    status: reply.status,
    retryAfterMs,
  });
}

export async function toRefusal(reply: Reply): Promise<Refusal> {
  const { code, message } = await readProblem(reply);
  return code ? { code, message } : { code: 'sync/too-large', message: 'The edit is too large for the server.' };
}

export function badReply(): SyncError {
  const message =
    "The reply is not the sync server's. A Wi-Fi sign-in page may be in the way. Edits are kept on this device.";
  return new SyncError('offline/bad-reply', message);
}
