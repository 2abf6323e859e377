import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDirectoryStore, type FileStore } from 'haversack/offline/server';
import { createS3Store } from 'haversack/offline/server/s3';
import { onTestFinished } from 'vitest';
import { OBJECT_NAME, startS3 } from './s3';

export interface Place {
  files: FileStore | undefined;
  /** How many objects it holds outside the database. */
  count(): Promise<number>;
}

export async function temporaryDirectory(): Promise<string> {
  const directory = await mkdtemp(join(tmpdir(), 'haversack-files-'));
  onTestFinished(() => rm(directory, { recursive: true, force: true }));
  return directory;
}

async function countFiles(directory: string, name: RegExp): Promise<number> {
  const entries = await readdir(directory, { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile() && name.test(entry.name)).length;
}

export const PLACES: Record<string, () => Promise<Place>> = {
  'the database': async () => ({ files: undefined, count: async () => 0 }),
  async 'a directory'() {
    const directory = await temporaryDirectory();
    return { files: createDirectoryStore(join(directory, 'not/yet/made')), count: () => countFiles(directory, /./) };
  },
  async S3() {
    const directory = await temporaryDirectory();
    return { files: await createS3Store(await startS3(directory)), count: () => countFiles(directory, OBJECT_NAME) };
  },
};
