// Moves a file in pieces that fit a proxy's default limit and, on a slow link, the client's timeout.
import { loadFile } from '../model/index';
import { HaversackError } from '../runtime/index';
import type { HttpClient } from './client-types';
import { HttpError, NetworkError, TimeoutError } from './errors';
import { hashOf, statedHash } from './file-digest';

const PIECE_BYTES = 262_144;

/** How often in a row a piece is sent without getting further. */
const MAX_ATTEMPTS = 3;

/** Uploads by tus. It starts at 0, and the server's 409 says where an earlier try has got to. */
export async function uploadFile(client: HttpClient, address: string, file: Blob, signal?: AbortSignal): Promise<void> {
  const bytes = await loadFile(file, { signal });
  let [offset, furthest, attempts] = [0, 0, 0];
  for (;;) {
    const headers = {
      'tus-resumable': '1.0.0',
      'content-type': 'application/offset+octet-stream',
      'upload-offset': `${offset}`,
    };
    const piece = bytes.slice(offset, offset + PIECE_BYTES);
    try {
      await client.patch(address, await piece.arrayBuffer(), { headers, signal });
      offset += piece.size;
      if (offset >= bytes.size) return;
    } catch (error) {
      const told = error instanceof HttpError && error.status === 409 && error.headers.get('upload-offset');
      if (told) offset = Number(told);
      if (told && offset >= bytes.size) return;
      const mayPass = told || error instanceof NetworkError || error instanceof TimeoutError;
      if (!mayPass || (offset <= furthest && ++attempts >= MAX_ATTEMPTS)) throw error;
    }
    if (offset > furthest) [furthest, attempts] = [offset, 0];
  }
}

export async function downloadFile(
  client: HttpClient,
  address: string,
  size: number,
  signal?: AbortSignal,
): Promise<Blob> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let hash: string | undefined;
  for (let loaded = 0; loaded < size; ) {
    let start: number | undefined;
    const piece = await client.get(address, {
      signal,
      headers: { range: `bytes=${loaded}-${loaded + PIECE_BYTES - 1}` },
      onResponse({ status, headers }) {
        if (status === 206) start = Number(/^bytes (\d+)-/.exec(headers.get('content-range') ?? '')?.[1]);
        hash = statedHash(headers) ?? hash;
      },
    });
    // A proxy may answer a range with the whole file, and a captive portal with a page.
    const length = piece instanceof Blob ? piece.size : 0;
    const fits = start === undefined ? length === size : start === loaded && length > 0 && start + length <= size;
    if (!fits) throw badDownload(`${address} did not give the file's ${size} bytes.`);
    if (start === undefined) pieces.length = 0;
    pieces.push(new Uint8Array(await (piece as Blob).arrayBuffer()));
    loaded = (start ?? 0) + length;
  }
  if (hash && hashOf(pieces) !== hash) throw badDownload(`${address} gave bytes that do not match the file's SHA-256.`);
  return new Blob(pieces);
}

function badDownload(message: string): HaversackError {
  return new HaversackError('http/bad-download', `${message} Try again.`);
}
