// What an upload and a download do on the device.
import { noteUse } from '../device/eviction';
import { type Piece, unreadable } from '../device/files';
import type { Replica } from '../device/replica';
import { SyncError } from '../errors';
import { nameOf, restoreFile } from '../protocol/attachments';
import type { Refusal } from '../protocol/messages';
import type { Job } from './transfers';
import type { FileChannel, Upload } from './transport';

/** The server will never take the file. */
export class FileRefused extends SyncError {
  constructor(readonly refusal: Refusal) {
    super(refusal.code, refusal.message, { status: 422 });
  }
}

export async function upload(
  replica: Replica,
  channel: FileChannel,
  { source }: Job,
  call: Upload,
): Promise<undefined> {
  const { files } = replica.packer;
  const { ref, collection } = source;
  const stored = await files.read(ref.id);
  const file = stored ? restoreFile(stored, ref) : files.get(ref.id);
  if (file?.size !== ref.size) throw unreadable(restoreFile('', ref));
  const refusal = await channel.upload(ref.id, file, call);
  if (refusal) throw new FileRefused(refusal);
  if (isOnDemand(replica, collection)) await noteUse(replica, collection, ref.id).catch(() => {});
}

export async function download(replica: Replica, channel: FileChannel, job: Job, call: Upload): Promise<Blob> {
  const { files } = replica.packer;
  const { ref, collection } = job.source;
  // Another tab may have fetched it.
  let file = await files.read(ref.id);
  if (!file) {
    let hasAll = true;
    // Without its stored pieces, a download only starts further back after a reload.
    const keepPiece = async (offset: number, piece: Piece): Promise<void> => {
      if (!hasAll) return;
      await files.keepPiece(ref.id, offset, piece).catch(() => {
        hasAll = false;
      });
    };
    const dropPieces = (): void => void files.dropPieces(ref.id).catch(() => {});
    const pieces = await files.readPieces(ref.id);
    const bytes = await channel.download(job.source, { ...call, pieces, keepPiece, dropPieces });
    try {
      await replica.inTurn(() => files.keep(ref.id, bytes));
    } catch (error) {
      if (job.waiters.size > 0) return bytes;
      throw error;
    }
    // The stored copy takes no memory.
    file = (await files.read(ref.id)) ?? bytes;
  }
  call.onProgress(ref.size);
  if (!isOnDemand(replica, collection)) files.open(ref, file);
  return file;
}

/** That a transfer has broken off does not say that the server is out of reach. */
export function explain({ direction, source }: Job, error: unknown): unknown {
  if ((error as SyncError | undefined)?.code !== 'offline/network') return error;
  const message = `${nameOf(source.ref)} could not be ${direction}ed, as the connection failed.`;
  return new SyncError('offline/network', direction === 'upload' ? `${message} It is kept on this device.` : message, {
    cause: error,
  });
}

export function isOnDemand({ state }: Replica, collection: string): boolean {
  return state.peek().collections.get(collection)?.budget !== undefined;
}
