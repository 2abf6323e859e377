import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

/** Built files by their path, such as `admin/index.html`. */
export type Pages = Map<string, Buffer<ArrayBuffer>>;

/** Bundles the browser side, and reads it into memory. A real deployment would build once, and serve the files. */
export async function buildPages(): Promise<Pages> {
  const outDir = await mkdtemp(join(tmpdir(), 'airfield-pages-'));
  try {
    const root = fileURLToPath(new URL('..', import.meta.url));
    await build({ root, logLevel: 'warn', build: { outDir, emptyOutDir: true } });
    const pages: Pages = new Map();
    for (const entry of await readdir(outDir, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      if (entry.isFile()) pages.set(relative(outDir, path).replaceAll(sep, '/'), await readFile(path));
    }
    return pages;
  } finally {
    await rm(outDir, { recursive: true });
  }
}
