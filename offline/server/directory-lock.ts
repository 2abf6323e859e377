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
  if (!acquire(file)) {
    throw new HaversackError(
      'sync/directory-in-use',
      `Process ${holderOf(file) ?? 'unknown'} is using ${directory}. Stop it first or, if it is no sync server, delete ${file}.`,
    );
  }
  heldHere.add(file);
  return async () => {
    await rm(file, { force: true });
    heldHere.delete(file);
  };
}

function acquire(file: string): boolean {
  if (claim(file)) return true;
  // Taking over has a lock of its own, or the slower of two processes would remove the other's new claim.
  const takeover = `${file}.takeover`;
  if (isHeld(file) || !acquire(takeover)) return false;
  try {
    if (holderOf(file) !== undefined && !isHeld(file)) rmSync(file, { force: true });
    return claim(file);
  } finally {
    rmSync(takeover);
  }
}

function holderOf(file: string): number | undefined {
  try {
    return Number(readFileSync(file, 'utf8'));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}

function isHeld(file: string): boolean {
  const pid = holderOf(file);
  // In a container, the process before this one had the same id.
  return pid === process.pid ? heldHere.has(file) : pid !== undefined && isRunning(pid);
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
