import { linkSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { HaversackError } from '../../runtime/index';

const heldHere = /* @__PURE__ */ new Set<string>();

/**
 * Claims a data directory, which PGlite itself would let two processes open and corrupt. A claim left by a process
 * that died is taken over. Returns the function that gives it up.
 */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const file = join(realpathSync(directory), 'haversack.pid');
  if (!claim(file)) {
    const pid = Number(readFileSync(file, 'utf8'));
    // In a container, the process before this one had the same id.
    const isLive = pid === process.pid ? heldHere.has(file) : isRunning(pid);
    if (!isLive) rmSync(file, { force: true });
    if (isLive || !claim(file)) {
      throw new HaversackError(
        'sync/directory-in-use',
        `Process ${pid} is using ${directory}. Stop it first or, if it is no sync server, delete ${file}.`,
      );
    }
  }
  heldHere.add(file);
  return async () => {
    await rm(file, { force: true });
    heldHere.delete(file);
  };
}

/** Linking makes the file appear with its content, or not at all. */
function claim(file: string): boolean {
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, String(process.pid));
  try {
    linkSync(draft, file);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    return false;
  } finally {
    rmSync(draft);
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
