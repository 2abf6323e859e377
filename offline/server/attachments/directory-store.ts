import { type FileHandle, mkdir, open, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { HaversackError } from '../../../runtime/index';
import type { FileStore } from './file-store';

/**
 * Keeps attachments in a directory, which is made when it is first needed. Every process must see the same one.
 * @example await createSyncServer({ ...options, files: createDirectoryStore('./attachments') });
 */
export function createDirectoryStore(directory: string): FileStore {
  if (typeof directory !== 'string' || /^$|:\/\//.test(directory)) {
    throw new HaversackError('sync/bad-option', 'createDirectoryStore needs the path of a directory.');
  }
  const root = resolve(directory);
  return {
    async write(key, bytes) {
      const path = join(root, key);
      await mkdir(dirname(path), { recursive: true });
      await withOpen(path, 'wx', (file) => writeFile(file, bytes).then(() => file.sync()));
      // A new name is safe once its folder is flushed too. Windows cannot open a folder, and has no need to.
      if (process.platform === 'win32') return;
      for (const folder of [dirname(path), root]) await withOpen(folder, 'r', (handle) => handle.sync());
    },
    read: (key, start, end) =>
      withOpen(join(root, key), 'r', async (file) => {
        const bytes = new Uint8Array(end - start);
        let filled = 0;
        while (filled < bytes.length) {
          const { bytesRead } = await file.read(bytes, filled, bytes.length - filled, start + filled);
          if (bytesRead === 0) break;
          filled += bytesRead;
        }
        return bytes.subarray(0, filled);
      }),
    remove: (key) => rm(join(root, key), { force: true }),
  };
}

async function withOpen<T>(path: string, flags: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await open(path, flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}
