// Moves a file through an HTTP client, in pieces that fit a proxy's limit and, on a slow link, the client's timeout.
import { loadFile } from '../model/index';
import { HaversackError } from '../runtime/index';
import type { HttpClient } from './client-types';
import { HttpError, NetworkError, TimeoutError } from './errors';
import { hashOf, statedHash } from './file-digest';
import type { TusCall, TusReply, TusUploader } from './tus-uploader';

const RANGE_BYTES = 262_144;

export async function uploadFile(
  client: HttpClient,
  sendPieces: TusUploader,
  address: string,
  file: Blob,
  signal?: AbortSignal,
): Promise<void> {
  const bytes = await loadFile(file, { signal });
  const reply = await sendPieces({
    size: bytes.size,
    read: async (start, end) => new Uint8Array(await bytes.slice(start, end).arrayBuffer()),
    send: (call) => send(client, address, call, signal),
    hasHead: false,
    isUnanswered: (error) => error instanceof NetworkError || error instanceof TimeoutError,
  });
  if (reply) throw reply.error;
}

/** @returns the reply, with what to throw if the upload ends on it */
async function send(
  client: HttpClient,
  address: string,
  { method, headers, body }: TusCall,
  signal: AbortSignal | undefined,
): Promise<TusReply & { error: Error }> {
  let exchange!: [Response, Request];
  const onResponse = (...pair: typeof exchange): void => {
    exchange = pair;
  };
  try {
    await client[method === 'POST' ? 'post' : 'patch'](address, body, { headers, signal, onResponse });
  } catch (error) {
    if (error instanceof HttpError) return { status: error.status, headers: error.headers, error };
    throw error;
  }
  const [response, request] = exchange;
  return { status: response.status, headers: response.headers, error: new NetworkError(request) };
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
      headers: { range: `bytes=${loaded}-${loaded + RANGE_BYTES - 1}` },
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
