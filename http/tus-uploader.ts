// Uploads by tus, for REST sources and offline stores alike, in the pieces and with the method that get through.
import { hashOf } from './file-digest';

const SMALLEST_PIECE = 16_384;
const FIRST_PIECE = 65_536;
const LARGEST_PIECE = 524_288;
/** Pieces grow or shrink to take about this long, which keeps progress moving and proxies patient. */
const PIECE_MS = 5000;
/** After a piece has failed, so many must pass before they grow again. From another origin, a 413 looks like a broken link. */
const PIECES_TO_RECOVER = 16;
/** How many tries in a row may bring nothing before an upload has failed for now. */
const TRIES = 3;
/** A gateway's word for a broken link, and the server's for a piece that is out of place or was changed on its way. */
const PASSING = [408, 502, 503, 504, 409, 460];

type Bytes = Uint8Array<ArrayBuffer>;

export interface TusCall {
  method: 'HEAD' | 'PATCH' | 'POST';
  headers: Record<string, string>;
  body?: Blob;
}

export interface TusReply {
  status: number;
  headers: Headers;
}

/** One file, and the way to its address. */
export interface TusUpload<R extends TusReply> {
  size: number;
  read(start: number, end: number): Promise<Bytes>;
  /** Resolves to the reply, whatever its status. */
  send(call: TusCall): Promise<R>;
  /** Whether `send` takes a HEAD. If not, an empty piece asks where the upload stands. */
  hasHead: boolean;
  /** Whether `send` has rejected for want of an answer. */
  isUnanswered(error: unknown): boolean;
  /** Whether such a failure took too long to be worth another try at once. */
  isStalled?(error: unknown): boolean;
  /** Delays a request until a connection is free. The delay does not count as the piece's time. */
  inTurn?<T>(run: () => Promise<T>): Promise<T>;
  onProgress?(loaded: number): void;
}

/** Resolves to nothing once the server has the file, or else to the reply that ended the try. */
export type TusUploader = <R extends TusReply>(upload: TusUpload<R>) => Promise<R | undefined>;

/** Whether a request was turned away for its method, or by something in front of the server. */
export function isTurnedAway({ status, headers }: TusReply): boolean {
  return status === 405 || status === 501 || (status === 403 && !headers.has('tus-resumable'));
}

export function isOverProxyLimit({ status, headers }: TusReply): boolean {
  return status === 413 && !headers.has('haversack-format');
}

/** What one upload learns of the link holds for the uploader's others. */
export function createTusUploader(): TusUploader {
  let [pieceBytes, largestPiece, untilGrowth] = [FIRST_PIECE, LARGEST_PIECE, 0];
  /** Whether requests go as POST, for a proxy that lets no HEAD or PATCH through. */
  let usesPost = false;

  /** Gives `false` if a piece of that length is as small as they get. */
  function shrink(length: number): boolean {
    if (length === 0) return false;
    pieceBytes = Math.max(Math.min(pieceBytes, length >> 1), SMALLEST_PIECE);
    untilGrowth = PIECES_TO_RECOVER;
    return length > SMALLEST_PIECE;
  }

  function pace(length: number, ms: number): void {
    if (ms > 2 * PIECE_MS) shrink(length);
    else if (length === pieceBytes && ms < PIECE_MS / 2 && untilGrowth-- <= 0)
      pieceBytes = Math.min(pieceBytes * 2, largestPiece);
  }

  return async <R extends TusReply>(upload: TusUpload<R>) => {
    const { size, inTurn = (run) => run() } = upload;
    let offset: number | undefined;
    for (let [furthest, tries] = [-1, 0]; offset !== size; ) {
      const bytes = offset === undefined ? undefined : await upload.read(offset, offset + pieceBytes);
      const [length, isPost] = [bytes?.length ?? 0, usesPost];
      const call = toCall(offset ?? 0, bytes ?? (upload.hasHead ? undefined : new Uint8Array()), isPost);
      /** Changes what may have made the request fail, and tells whether the upload has had its tries. */
      const adapt = (): boolean => {
        if (shrink(length)) return false;
        // From another origin, a proxy's 405 looks like a broken link too.
        usesPost = !isPost;
        return ++tries >= TRIES;
      };
      let started = 0;
      let reply: R;
      try {
        reply = await inTurn(() => {
          started = Date.now();
          return upload.send(call);
        });
      } catch (error) {
        if (!upload.isUnanswered(error) || adapt() || upload.isStalled?.(error)) throw error;
        offset = undefined;
        continue;
      }
      const told = readOffset(reply, size);
      if (told !== undefined) {
        offset = told;
        pace(length, Date.now() - started);
        upload.onProgress?.(told);
        if (told > furthest) [furthest, tries] = [told, 0];
        else if (bytes && ++tries >= TRIES) return reply;
      } else if (isOverProxyLimit(reply) && shrink(length)) {
        largestPiece = pieceBytes;
      } else if (isTurnedAway(reply)) {
        usesPost = !isPost;
        if (++tries >= TRIES) return reply;
      } else if (mayPass(reply)) {
        if (adapt()) return reply;
        offset = undefined;
      } else {
        // The override may be what a firewall objects to.
        usesPost = false;
        return reply;
      }
    }
  };
}

function toCall(offset: number, bytes: Bytes | undefined, isPost: boolean): TusCall {
  const method = bytes ? 'PATCH' : 'HEAD';
  const headers = {
    'tus-resumable': '1.0.0',
    ...(isPost && { 'x-http-method-override': method }),
    ...(bytes && {
      'content-type': 'application/offset+octet-stream',
      'upload-offset': String(offset),
      'upload-checksum': `sha256 ${hashOf([bytes])}`,
    }),
  };
  return { method: isPost ? 'POST' : method, headers, body: bytes && new Blob([bytes]) };
}

function readOffset({ status, headers }: TusReply, size: number): number | undefined {
  const text = headers.get('upload-offset') ?? '';
  if ((status < 300 || status === 409) && /^\d+$/.test(text) && Number(text) <= size) return Number(text);
}

/** A success that states no offset is not the server's, but that of a sign-in page or the like. */
function mayPass({ status, headers }: TusReply): boolean {
  return (status < 300 || PASSING.includes(status)) && !headers.has('retry-after');
}
