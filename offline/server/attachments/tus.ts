// Resumable uploads: the core of tus 1.0.0 and its checksum extension. A write of a record stands in for creation.
import { RefusedError } from '../errors';
import { cutShort, problem } from '../http';
import { assertFits } from '../limits';
import type { Limits } from '../options';
import type { Space } from '../space';
import { fromStream } from './bytes';
import { type Checksum, readUploadChecksum, TUS_ALGORITHMS } from './checksum';
import { type Draft, fillDraft, withDraft } from './drafts';
import { appendPiece, findUpload, finishUpload, isIdTaken, type Upload } from './uploads';

const VERSION = '1.0.0';
const PIECE_TYPE = 'application/offset+octet-stream';

/** The headers of every reply from an upload's address. */
export function tusHeaders({ method }: Request, { attachmentBytes }: Limits): Record<string, string> {
  const discovery = method === 'OPTIONS' && {
    'tus-extension': 'checksum',
    'tus-checksum-algorithm': TUS_ALGORITHMS.join(),
    'tus-max-size': String(attachmentBytes),
  };
  return { 'tus-resumable': VERSION, 'tus-version': VERSION, ...discovery };
}

export async function answerOffset(space: Space, id: string, request: Request): Promise<Response> {
  assertVersion(request);
  const { offset, size } = await settle(space, id).catch(async (error) => {
    // The upload has started again, and its last piece will be told why.
    const restarted = isIdTaken(error) && (await findUpload(space, id));
    if (restarted && restarted.size > 0) return restarted;
    throw error;
  });
  return new Response(null, { status: 200, headers: { 'upload-offset': `${offset}`, 'upload-length': `${size}` } });
}

export async function takePiece(space: Space, id: string, request: Request): Promise<Response> {
  assertVersion(request);
  if (request.headers.get('content-type')?.split(';')[0]?.trim().toLowerCase() !== PIECE_TYPE) {
    throw new RefusedError('sync/wrong-type', `Send a piece as ${PIECE_TYPE}.`);
  }
  const offset = readOffset(request);
  const checksum = readUploadChecksum(request);
  const upload = await settle(space, id);
  assertFits('An attachment', upload.size, space.backend.limits.attachmentBytes);
  if (offset !== upload.offset) return wrongOffset(upload);
  assertWithin(upload, Number(request.headers.get('content-length')));

  const { piece, isWhole } = await receive(space, upload, request, checksum);
  const isAdded = piece.size === 0 || (await appendPiece(space, upload, piece));
  if (!isWhole) throw cutShort();
  const end = offset + piece.size;
  const now = isAdded && end < upload.size ? { ...upload, offset: end } : await settle(space, id);
  if (!isAdded || now.offset !== end) return wrongOffset(now);
  return new Response(null, { status: 204, headers: { 'upload-offset': `${end}` } });
}

/** Finds an upload, and finishes it if all its bytes are in. So a client that is told its full length can rely on it. */
async function settle(space: Space, id: string): Promise<Upload> {
  const upload = await findUpload(space, id);
  if (!upload) throw new RefusedError('sync/not-found', 'No edit of yours is waiting for this attachment.');
  if (upload.done || upload.offset < upload.size) return upload;
  await finishUpload(space, upload);
  return settle(space, id);
}

/** Without a checksum, what came before a link broke is worth keeping. */
function receive(
  space: Space,
  upload: Upload,
  request: Request,
  checksum: Checksum | undefined,
): Promise<{ piece: Draft; isWhole: boolean }> {
  let isWhole = true;
  async function* read(): AsyncGenerator<Uint8Array> {
    let count = 0;
    try {
      for await (const bytes of fromStream(request.body)) {
        count += bytes.length;
        assertWithin(upload, count);
        checksum?.add(bytes);
        yield bytes;
      }
    } catch (error) {
      if (error instanceof RefusedError) throw error;
      if (checksum) throw cutShort();
      isWhole = false;
    }
    checksum?.verify();
  }
  return withDraft(space, async (piece) => {
    await fillDraft(space, piece, read(), upload.offset);
    return { piece, isWhole };
  });
}

function wrongOffset({ offset }: Upload): Response {
  const response = problem(new RefusedError('sync/wrong-offset', `The upload goes on from byte ${offset}.`));
  response.headers.set('upload-offset', `${offset}`);
  return response;
}

function assertWithin({ offset, size }: Upload, bytes: number): void {
  if (offset + bytes > size) {
    throw new RefusedError('sync/too-large', `The piece ends beyond the ${size} bytes that were announced.`);
  }
}

function assertVersion({ headers }: Request): void {
  if ((headers.get('tus-resumable') ?? VERSION) !== VERSION) {
    throw new RefusedError('sync/tus-version', `This server speaks version ${VERSION} of tus.`);
  }
}

function readOffset({ headers }: Request): number {
  const text = headers.get('upload-offset') ?? '';
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new RefusedError('sync/bad-request', 'Upload-Offset must be a whole number of bytes.');
}
