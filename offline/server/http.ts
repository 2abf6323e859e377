import { isPlainObject, type Json, type JsonObject, readUpTo } from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import { RefusedError } from './errors';
import { assertFits, assertNesting } from './limits';
import type { Space } from './space';

/** How many levels a message adds around a record. */
const ENVELOPE_NESTING = 7;

let decoder: InstanceType<typeof TextDecoder> | undefined;

export function cutShort(): RefusedError {
  return new RefusedError('sync/bad-request', 'The body was cut short.');
}

/** Reads a body, giving up as soon as it is known to be over the limit. */
async function readBody(request: Request, limit: number): Promise<Buffer> {
  const declared = Number(request.headers.get('content-length'));
  assertFits('The request', declared, limit);
  const reading =
    declared > 0 && isHeldToLength(request)
      ? request.arrayBuffer().then((whole) => Buffer.from(whole))
      : readUpTo(request, limit).then(({ chunks, size }) => (size > limit ? { length: size } : Buffer.concat(chunks)));
  const body = await reading.catch(() => {
    throw cutShort();
  });
  assertFits('The request', body.length, limit);
  return body as Buffer;
}

/**
 * An HTTP server ends a body at its `Content-Length`. Those with a Request class of their own hand over the whole of it
 * for much less than a stream costs. A plain Request may be made by other code, with any headers.
 */
function isHeldToLength(request: Request): boolean {
  const { headers } = request;
  const prototype = Object.getPrototypeOf(request);
  // An adapter may have put a subclass in the place of the global one.
  const isPlain = prototype === Request.prototype || Object.hasOwn(prototype, Symbol.toStringTag);
  return !isPlain && !headers.has('transfer-encoding') && !headers.has('content-encoding');
}

export async function readJson(space: Space, request: Request): Promise<JsonObject> {
  const { limits } = space.backend;
  // Another site's form cannot send this type, and its scripts cannot without asking first.
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(request.headers.get('content-type') ?? '')) {
    throw new RefusedError('sync/not-json', 'Send the body as application/json.');
  }
  space.request?.limit.stop();
  const bytes = await readBody(request, limits.bodyBytes);
  space.request?.limit.restart();
  let body: unknown;
  decoder ??= new TextDecoder('utf-8', { fatal: true });
  try {
    body = JSON.parse(decoder.decode(bytes));
  } catch {
    throw new RefusedError('sync/bad-request', 'The body is not JSON in UTF-8.');
  }
  if (!isPlainObject(body)) throw new RefusedError('sync/bad-request', 'The body is not a JSON object.');
  assertNesting(body, limits.nesting + ENVELOPE_NESTING, limits);
  return body as JsonObject;
}

/** Decodes what a client sent, where a bad tag is the client's fault. */
export function decodeSent(space: Space, json: Json): unknown {
  try {
    const value = space.decode(json);
    // Shows up a tag that decodes to something unstorable, such as a date that does not exist.
    if (value !== json) encodeWithFiles(value);
    return value;
  } catch (error) {
    throw new RefusedError('sync/invalid', `A tagged value cannot be read. ${(error as Error).message}`);
  }
}

export function json(body: unknown, init: { status?: number; headers?: Record<string, string> } = {}): Response {
  return new Response(JSON.stringify(body), {
    ...init,
    headers: { 'content-type': 'application/json', ...init.headers },
  });
}

/** An error as problem details (RFC 9457), with a stable `code` and any `errors` by field. */
export function problem({
  status,
  code,
  message,
  errors,
  upload,
  index,
  retryAfter,
}: Pick<RefusedError, 'status' | 'code' | 'message' | 'errors'> & {
  upload?: string[];
  index?: number;
  retryAfter?: number;
}): Response {
  return json(
    { status, code, detail: message, errors, upload, index },
    {
      status,
      headers: { 'content-type': 'application/problem+json', ...(retryAfter && { 'retry-after': String(retryAfter) }) },
    },
  );
}
