import { encodeWithFiles, refsIn } from '../../protocol/attachments';
import { findInHistory } from '../audit/record-history';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import { problem } from '../http';
import type { Space } from '../space';
import { readInChunks, toStream } from './bytes';
import { toDisposition } from './disposition';
import { assertMended, readChecked } from './integrity';
import { digestOf, type KeptFile, openFile } from './kept-files';

/** Types that a browser may show in place. Any other could carry a script, and is served as a download. */
const INERT_TYPE = /^(image\/(png|jpeg|gif|webp|avif)|(audio|video)\/[\w.-]{1,127})$/;

/** Serves a file through a record that holds it, or did in its history, to those who may read that record. */
export async function download(
  space: Space,
  collection: Collection,
  key: string,
  id: string,
  request: Request,
): Promise<Response> {
  const found = await space.find(collection, key);
  const ref =
    refsIn(encodeWithFiles(found?.record)).find((each) => each.id === id) ??
    (await findInHistory(space, collection, key, id));
  if (!ref) throw new RefusedError('sync/not-found', 'There is no such attachment.');
  const file = await openFile(space, id);
  const sha256 = await digestOf(space, file);
  const etag = `"${sha256}"`;
  const range = readRange(request, etag, file.size);
  const [start, end] = range ?? [0, file.size];
  if (range && start >= end) {
    const response = problem(new RefusedError('sync/bad-range', `The attachment has ${file.size} bytes.`));
    response.headers.set('content-range', `bytes */${file.size}`);
    return response;
  }
  const inert = INERT_TYPE.test(ref.type);
  const headers = {
    'content-type': inert ? ref.type : 'application/octet-stream',
    'content-disposition': toDisposition(inert ? 'inline' : 'attachment', ref.name),
    'content-security-policy': 'sandbox',
    'content-length': `${end - start}`,
    'cache-control': 'no-store, no-transform',
    'accept-ranges': 'bytes',
    'repr-digest': `sha-256=:${sha256}:`,
    etag,
    ...(range && { 'content-range': `bytes ${start}-${end - 1}/${file.size}` }),
  };
  const body = request.method === 'HEAD' ? null : await toBody(space, file, start, end);
  return new Response(body, { status: range ? 206 : 200, headers });
}

/** The one range that a request asks for, without its end. As RFC 9110 allows, any other `Range` gets the whole file. */
function readRange({ method, headers }: Request, etag: string, size: number): [number, number] | undefined {
  if (method !== 'GET' || size === 0 || (headers.get('if-range') ?? etag) !== etag) return;
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(headers.get('range') ?? '') ?? [];
  if (!first) return last ? [Math.max(size - Number(last), 0), size] : undefined;
  if (!last) return [Number(first), size];
  if (Number(first) <= Number(last)) return [Number(first), Math.min(Number(last) + 1, size)];
}

/** The first chunk is read at once, so that a store that is down makes a 500, and not a 200 that breaks off. */
async function toBody(space: Space, file: KeptFile, start: number, end: number): Promise<BodyInit> {
  await assertMended(space, file);
  const chunks = end - start === file.size ? readChecked(space, file) : readInChunks(file.read, start, end);
  const first: Uint8Array<ArrayBuffer> = (await chunks.next()).value ?? new Uint8Array();
  if (first.length === end - start) return first;
  async function* all(): AsyncGenerator<Uint8Array> {
    yield first;
    try {
      yield* chunks;
    } catch (error) {
      space.backend.onError(error);
      throw error;
    }
  }
  return toStream(all());
}
