import { isPlainObject, type Json, type JsonObject, readUpTo } from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import { RefusedError } from './errors';
import { assertFits, assertNesting } from './limits';
import type { Space } from './space';

/** How many levels a message adds around a record. */
const ENVELOPE_NESTING = 7;

export function cutShort(): RefusedError {
  return new RefusedError('sync/bad-request', 'The body was cut short.');
}

/** Reads a body, giving up as soon as it is known to be over the limit. */
async function readBody(request: Request, limit: number): Promise<Buffer> {
  assertFits('The request', Number(request.headers.get('content-length')), limit);
  const { chunks, size } = await readUpTo(request, limit).catch(() => {
    throw cutShort();
  });
  assertFits('The request', size, limit);
  return Buffer.concat(chunks);
}

export async function readJson(space: Space, request: Request): Promise<JsonObject> {
  const { limits } = space.backend;
  // Another site's form cannot send this type, and its scripts cannot without asking first.
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(request.headers.get('content-type') ?? '')) {
    throw new RefusedError('sync/not-json', 'Send the body as application/json.');
  }
  const bytes = await readBody(request, limits.bodyBytes);
  let body: unknown;
  try {
    body = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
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
}: Pick<RefusedError, 'status' | 'code' | 'message' | 'errors'> & { upload?: string[]; index?: number }): Response {
  return json(
    { status, code, detail: message, errors, upload, index },
    { status, headers: { 'content-type': 'application/problem+json' } },
  );
}
