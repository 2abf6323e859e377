// Moves attachments in pieces: up with tus, and down with ranges.
import { createTusUploader, hashOf, isOverProxyLimit, isTurnedAway, statedHash } from '../../http/internal';
import { type Piece, unreadable } from '../device/files';
import { SyncError } from '../errors';
import { nameOf } from '../protocol/attachments';
import { FORMAT_HEADER, type Refusal } from '../protocol/messages';
import { turnsAt } from './connections';
import { isUnanswered, stopsAll } from './failures';
import { badReply, type HttpOptions, isOk, type Reply, request, TimedOut, toRefusal, toSyncError } from './request';
import type { Download, FileChannel, FileSource, Upload } from './transport';

/** A file up to this size goes in one plain request. */
const SMALL_FILE = 65_536;
const RANGE_BYTES = 1_048_576;
/** How many tries in a row may bring nothing before a download has failed for now. */
const TRIES = 3;

const isPassing = (error: unknown): boolean => isUnanswered(error) && !stopsAll(error) && !(error instanceof TimedOut);

/** @param takesPieces whether the server is known to. One of format 1 takes and gives whole files only. */
export function httpFiles(options: HttpOptions, takesPieces: () => boolean): FileChannel {
  const inTurn = turnsAt(options.url);
  const sendPieces = createTusUploader();
  /** How many whole uploads in a row have had no answer. */
  let unanswered = 0;

  /** One request is quickest, unless a proxy takes less than that, or no PUT. */
  async function uploadSmall(path: string, file: Blob, upload: Upload): Promise<Refusal | undefined> {
    if (unanswered >= 2) return uploadPieces(path, file, upload);
    try {
      const reply = await put(path, file, upload);
      if (!isOverProxyLimit(reply) && !isTurnedAway(reply)) {
        const refusal = await conclude(reply);
        unanswered = 0;
        return refusal;
      }
    } catch (error) {
      if (isUnanswered(error)) unanswered++;
      throw error;
    }
    return uploadPieces(path, file, upload);
  }

  async function uploadPieces(path: string, file: Blob, upload: Upload): Promise<Refusal | undefined> {
    const { signal, onProgress } = upload;
    const reply = await sendPieces({
      size: file.size,
      read: (start, end) => read(file, start, end),
      send: (call) => request(options, path, { ...call, signal }),
      hasHead: true,
      isUnanswered,
      isStalled: (error) => error instanceof TimedOut,
      inTurn,
      onProgress,
    });
    if (!reply) return;
    if (isOk(reply)) throw badReply();
    if (reply.status === 404 && reply.headers.has('tus-resumable')) throw unexpectedFile();
    if (!isTurnedAway(reply)) return conclude(reply);
    const whole = await put(path, file, upload);
    // A proxy's limit says nothing against pieces, so the failure is theirs, and they are tried again.
    return conclude(isOverProxyLimit(whole) ? reply : whole);
  }

  async function put(path: string, file: Blob, { signal }: Upload): Promise<Reply> {
    const bytes = await read(file, 0, file.size);
    const headers = takesPieces() ? { 'content-digest': `sha-256=:${hashOf([bytes])}:` } : undefined;
    return inTurn(() => request(options, path, { method: 'PUT', body: new Blob([bytes]), headers, signal }));
  }

  /**
   * Adds what one request brings to `got`.
   * @param isSuspect whether the file has failed its check. The server checks its own copy only when asked for all of it.
   */
  async function downloadRange(
    source: FileSource,
    got: Received,
    download: Download,
    isSuspect: boolean,
  ): Promise<void> {
    const { collection, key, ref } = source;
    const path = ['rest', collection, key, 'files', ref.id].map(encodeURIComponent).join('/');
    const isRanged = got.size > 0 || (takesPieces() && ref.size > SMALL_FILE && !isSuspect);
    const headers = isRanged
      ? { range: `bytes=${got.size}-${Math.min(got.size + RANGE_BYTES, ref.size) - 1}` }
      : undefined;
    let isFirst = true;
    const reply = await request(options, path, {
      headers,
      signal: download.signal,
      onChunk(chunk, response) {
        if (!response.ok || !response.headers.has(FORMAT_HEADER)) return false;
        if (isFirst && response.status !== 206) got.clear();
        else if (isFirst && !response.headers.get('content-range')?.startsWith(`bytes ${got.size}-`)) throw badReply();
        isFirst = false;
        got.add(chunk);
        got.hash = statedHash(response.headers) ?? got.hash;
        if (got.size > ref.size) throw badReply();
        download.onProgress(got.size);
      },
    });
    if (!isOk(reply)) throw await toSyncError(reply);
    if (!reply.headers.has(FORMAT_HEADER)) throw badReply();
  }

  return {
    upload(id, file, upload) {
      const path = `files/${encodeURIComponent(id)}`;
      if (!takesPieces()) return put(path, file, upload).then(conclude);
      return (file.size > SMALL_FILE ? uploadPieces : uploadSmall)(path, file, upload);
    },
    async download(source, download) {
      const { ref } = source;
      const got = new Received(download);
      for (let [furthest, tries, damaged] = [got.size, 0, 0]; ; ) {
        let failure: unknown;
        await inTurn(() => downloadRange(source, got, download, damaged > 0)).catch((error) => {
          failure = error;
        });
        if (got.size >= ref.size && (ref.size > 0 || !failure)) {
          if (got.size === ref.size && got.isIntact()) return new Blob(got.pieces);
          got.clear();
          furthest = 0;
          if (++damaged === 2) throw damagedFile(source);
          continue;
        }
        await got.keep();
        if (failure && !isPassing(failure)) throw failure;
        if (got.size > furthest) [furthest, tries] = [got.size, 0];
        else if (++tries === TRIES) throw failure ?? damagedFile(source);
      }
    },
  };
}

/** The bytes of a download so far. */
class Received {
  pieces: Piece[];
  size: number;
  /** Of the whole file, as the server states it. */
  hash: string | undefined;
  #kept: number;

  constructor(readonly download: Download) {
    this.pieces = [...download.pieces];
    this.size = this.pieces.reduce((sum, { length }) => sum + length, 0);
    this.#kept = this.pieces.length;
  }

  add(piece: Piece): void {
    this.pieces.push(piece);
    this.size += piece.length;
  }

  clear(): void {
    if (this.#kept > 0) this.download.dropPieces();
    [this.pieces, this.size, this.#kept] = [[], 0, 0];
    this.download.onProgress(0);
  }

  /** Stores what is new, as one piece. */
  async keep(): Promise<void> {
    const fresh = this.pieces.splice(this.#kept);
    if (fresh.length === 0) return;
    const piece = new Uint8Array(await new Blob(fresh).arrayBuffer());
    this.#kept = this.pieces.push(piece);
    await this.download.keepPiece(this.size - piece.length, piece);
  }

  isIntact(): boolean {
    return this.hash === undefined || hashOf(this.pieces) === this.hash;
  }
}

async function read(file: Blob, start: number, end: number): Promise<Piece> {
  try {
    const bytes = new Uint8Array(await file.slice(start, end).arrayBuffer());
    if (bytes.length === Math.min(end, file.size) - start) return bytes;
    throw new RangeError('It has become shorter.');
  } catch (cause) {
    throw unreadable(file, cause);
  }
}

/** What an upload's last reply comes to. */
async function conclude(reply: Reply): Promise<Refusal | undefined> {
  if (reply.status === 413 || (reply.status === 422 && reply.headers.has(FORMAT_HEADER))) return toRefusal(reply);
  if (!isOk(reply)) throw await toSyncError(reply);
}

/** An answer to HEAD has no body that could say so. */
function unexpectedFile(): SyncError {
  const message = 'The server no longer expects the file. It is announced again, with its edit.';
  return new SyncError('sync/not-found', message, { status: 404 });
}

function damagedFile({ ref }: FileSource): SyncError {
  return new SyncError(
    'offline/damaged-file',
    `${nameOf(ref)} keeps arriving short or changed. It is fetched again later.`,
    {
      status: 200,
    },
  );
}
