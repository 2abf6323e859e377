// PGlite starts with fsync off, and its file system has no fsync to call. This gives it both.
import fs from 'node:fs';
import type { Extension, PGlite } from '@electric-sql/pglite';
import { HaversackError } from '../../../runtime/index';

/** Emscripten's number for EIO. */
const IO_ERROR = 29;

interface NodeFileSystem {
  stream_ops: { fsync?(stream: { nfd?: number; node: unknown }): number };
  realPath(node: unknown): string;
}

/** Opens a database whose commits are on disk when they return, and proves it with one. */
export async function openDurably(Database: typeof PGlite, directory: string): Promise<PGlite> {
  let logFlushes = 0;

  function addFsync({ NODEFS: files }: { NODEFS?: NodeFileSystem }): void {
    if (!files?.stream_ops) return;
    files.stream_ops.fsync = ({ nfd, node }) => {
      const path = files.realPath(node);
      try {
        if (nfd !== undefined) fs.fsyncSync(nfd);
      } catch {
        // Not every system can flush a folder.
        return fs.statSync(path).isDirectory() ? 0 : IO_ERROR;
      }
      if (nfd !== undefined && path.includes('pg_wal')) logFlushes++;
      return 0;
    };
  }

  const durability: Extension = {
    name: 'durability',
    setup: async (_, options) => ({ emscriptenOpts: { ...options, preRun: [...(options.preRun ?? []), addFsync] } }),
  };
  // Emscripten passes fsync on to the file system, and drops fdatasync.
  const settings = ['fsync=on', 'wal_sync_method=fsync', 'synchronous_commit=on'].flatMap((each) => ['-c', each]);
  const startParams = [...(Database.defaultStartParams ?? []).filter((each) => each !== '-F'), ...settings];
  const database = await Database.create(directory, { startParams, extensions: { durability } });
  const before = logFlushes;
  await database.query("SELECT pg_logical_emit_message(true, 'haversack', '')");
  if (logFlushes > before) return database;
  await database.close();
  throw new HaversackError(
    'sync/not-durable',
    'This version of @electric-sql/pglite does not flush a commit to the disk, so a power cut could lose edits. Install version 0.6, or use PostgreSQL.',
  );
}
