// Moves attachments in pieces: up with tus, and down with ranges.
import { hashOf, statedHash } from '../../http/internal';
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
const [SMALLEST_PIECE, FIRST_PIECE, LARGEST_PIECE] = [16_384, 65_536, 524_288];
/** Pieces grow or shrink to take about this long, which keeps progress moving and proxies patient. */
const PIECE_MS = 5000;
/** After a piece has failed, so many must pass before they grow again. From another origin, a 413 looks like a broken link. */
const PIECES_TO_RECOVER = 16;
const RANGE_BYTES = 1_048_576;
/** How many tries in a row may bring nothing before a transfer has failed for now. */
const TRIES = 3;
const TUS = { 'tus-resumable': '1.0.0' };

const isPassing = (error: unknown): boolean => isUnanswered(error) && !stopsAll(error) && !(error instanceof TimedOut);

/** @param takesPieces whether the server is known to. One of format 1 takes and gives whole files only. */
export function httpFiles(options: HttpOptions, takesPieces: () => boolean): FileChannel {
  const inTurn = turnsAt(options.url);
  let [pieceBytes, largestPiece, untilGrowth] = [FIRST_PIECE, LARGEST_PIECE, 0];
  /** How many whole uploads in a row have had no answer. */
  let unanswered = 0;

  /** @param ms how long a piece of `length` bytes took, or infinity if it failed */
  function resize(length: number, ms: number): void {
    if (ms > 2 * PIECE_MS)
      [pieceBytes, untilGrowth] = [Math.max(Math.min(pieceBytes, length) >> 1, SMALLEST_PIECE), PIECES_TO_RECOVER];
    else if (length === pieceBytes && ms < PIECE_MS / 2 && untilGrowth-- <= 0)
      pieceBytes = Math.min(pieceBytes * 2, largestPiece);
  }

  /** One request is quickest, unless a proxy takes less than that. */
  async function uploadSmall(path: string, file: Blob, upload: Upload): Promise<Refusal | undefined> {
    if (unanswered >= 2) return uploadPieces(path, file, upload);
    try {
      const refusal = await uploadWhole(path, file, upload);
      unanswered = 0;
      return refusal?.code === 'sync/too-large' ? await uploadPieces(path, file, upload) : refusal;
    } catch (error) {
      if (isUnanswered(error)) unanswered++;
      throw error;
    }
  }

  async function uploadWhole(path: string, file: Blob, { signal }: Upload): Promise<Refusal | undefined> {
    const bytes = await read(file, 0, file.size);
    const headers = takesPieces() ? { 'content-digest': `sha-256=:${hashOf([bytes])}:` } : undefined;
    const reply = await inTurn(() =>
      request(options, path, { method: 'PUT', body: new Blob([bytes]), headers, signal }),
    );
    if (isRefusal(reply)) return toRefusal(reply);
    if (!isOk(reply)) throw await toSyncError(reply);
  }

  async function uploadPieces(path: string, file: Blob, upload: Upload): Promise<Refusal | undefined> {
    const { signal, onProgress } = upload;
    let offset: number | undefined;
    for (let [furthest, tries] = [-1, 0]; offset !== file.size; ) {
      const bytes = offset === undefined ? undefined : await read(file, offset, offset + pieceBytes);
      let started = 0;
      let failure: unknown;
      try {
        const reply = await inTurn(() => {
          started = Date.now();
          return request(options, path, { ...toTusCall(offset, bytes), signal });
        });
        // Some proxies let neither HEAD nor PATCH through.
        if ([403, 405, 501].includes(reply.status) && !reply.headers.has('tus-resumable'))
          return await uploadWhole(path, file, upload);
        if (reply.status === 413 && !reply.headers.has(FORMAT_HEADER) && pieceBytes > SMALLEST_PIECE) {
          largestPiece = pieceBytes >>= 1;
          continue;
        }
        if (isRefusal(reply)) return await toRefusal(reply);
        if (reply.status === 404 && reply.headers.has('tus-resumable')) throw unexpectedFile();
        // 409 is for a piece that has arrived already, and 460 for one that was damaged on its way.
        if (!isOk(reply) && reply.status !== 409 && reply.status !== 460) throw await toSyncError(reply);
        offset = isOk(reply) ? readOffset(reply, file.size) : undefined;
        if (!isOk(reply)) failure = await toSyncError(reply);
      } catch (error) {
        if (bytes && error instanceof TimedOut) resize(bytes.length, Number.POSITIVE_INFINITY);
        if (!isPassing(error)) throw error;
        [offset, failure] = [undefined, error];
      }
      if (bytes) resize(bytes.length, failure ? Number.POSITIVE_INFINITY : Date.now() - started);
      if (offset !== undefined) onProgress(offset);
      if (offset !== undefined && offset > furthest) [furthest, tries] = [offset, 0];
      else if ((bytes || failure) && ++tries === TRIES) throw failure ?? badReply();
    }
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
      const isWhole = file.size <= SMALLEST_PIECE || !takesPieces();
      const send = isWhole ? uploadWhole : file.size > SMALL_FILE ? uploadPieces : uploadSmall;
      return send(`files/${encodeURIComponent(id)}`, file, upload);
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

function toTusCall(offset: number | undefined, bytes: Piece | undefined): object {
  if (!bytes) return { method: 'HEAD', headers: TUS };
  const headers = {
    ...TUS,
    'content-type': 'application/offset+octet-stream',
    'upload-offset': String(offset),
    'upload-checksum': `sha256 ${hashOf([bytes])}`,
  };
  return { method: 'PATCH', headers, body: new Blob([bytes]) };
}

function readOffset({ headers }: Reply, size: number): number {
  const text = headers.get('upload-offset') ?? '';
  if (/^\d+$/.test(text) && Number(text) <= size) return Number(text);
  throw badReply();
}

function isRefusal({ status, headers }: Reply): boolean {
  return status === 413 || (status === 422 && headers.has(FORMAT_HEADER));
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
