import { RefusedError } from '../errors';
import { cutShort } from '../http';
import { assertFits } from '../limits';
import type { Space } from '../space';
import { fromStream } from './bytes';
import { readContentDigest } from './checksum';
import { fillDraft, withDraft } from './drafts';
import { completeUpload, findUpload } from './uploads';

/** Takes a whole file in one request. */
export async function putFile(space: Space, id: string, request: Request): Promise<Response> {
  const limit = space.backend.limits.attachmentBytes;
  assertFits('An attachment', Number(request.headers.get('content-length')), limit);
  const upload = await findUpload(space, id);
  if (!upload) throw new RefusedError('sync/forbidden', 'No edit of yours is waiting for this attachment.');
  await withDraft(space, async (draft) => {
    await fillDraft(space, draft, readExactly(request, upload.size, limit));
    await completeUpload(space, id, draft);
  });
  return new Response(null, { status: 204 });
}

async function* readExactly(request: Request, size: number, limit: number): AsyncGenerator<Uint8Array> {
  const checksum = readContentDigest(request);
  let count = 0;
  try {
    for await (const bytes of fromStream(request.body)) {
      count += bytes.length;
      if (count > limit) break;
      checksum?.add(bytes);
      if (count <= size) yield bytes;
    }
  } catch {
    throw cutShort();
  }
  assertFits('An attachment', count, limit);
  if (count !== size) throw new RefusedError('sync/bad-request', 'The attachment is not of the size announced.');
  checksum?.verify();
}
