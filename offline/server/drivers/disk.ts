// Makes a directory appear whole, and stay after a power cut.
import { open, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';

async function flush(path: string, isFolder: boolean): Promise<void> {
  // Windows cannot open a folder, and has no need to.
  if (isFolder && process.platform === 'win32') return;
  const file = await open(path, isFolder ? 'r' : 'r+');
  await file.sync().finally(() => file.close());
}

async function flushTree(folder: string): Promise<void> {
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries) if (entry.isDirectory()) await flushTree(join(folder, entry.name));
  const files = entries.filter((entry) => entry.isFile());
  while (files.length > 0) await Promise.all(files.splice(0, 32).map(({ name }) => flush(join(folder, name), false)));
  await flush(folder, true);
}

/** Has `fill` make the directory under another name, and moves it in. */
export async function createWhole(path: string, fill: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${path}.new`;
  await rm(draft, { recursive: true, force: true });
  await fill(draft);
  await flushTree(draft);
  await rename(draft, path);
  for (const folder of [dirname(path), dirname(dirname(path))]) await flush(folder, true).catch(ignoreIfDenied);
}

function ignoreIfDenied(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EACCES') throw error;
}
