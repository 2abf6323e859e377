import { linkSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HaversackError } from '../../../runtime/index';
import { announce } from './presence';

/** Two that start together may both step back, and then try again. */
const TRIES = 4;

/** Shared with any other copy of this package, as Next.js loads. */
function heldHere(): Set<string> {
  const shared = globalThis as unknown as Record<symbol, Set<string> | undefined>;
  const key = Symbol.for('haversack.directories');
  shared[key] ??= new Set();
  return shared[key];
}

/**
 * Claims a data directory, which PGlite itself would let two servers open and corrupt. A claim left by a process that
 * died is taken over. Returns the function that gives it up.
 */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const folder = realpathSync(directory);
  // For version 0.1.0, and for file systems without sockets.
  const file = join(folder, 'haversack.pid');
  for (let tries = 1; ; tries++) {
    const presence = await announce(folder);
    const [other] = presence?.alive ?? [];
    // In another container, a dead holder's id may be that of a process which runs here.
    if (other === undefined && presence?.dead.includes(holderOf(file) as number)) rmSync(file, { force: true });
    if (other === undefined && acquire(file)) {
      heldHere().add(file);
      return async () => {
        await rm(file, { force: true });
        heldHere().delete(file);
        await presence?.leave();
      };
    }
    await presence?.leave();
    if (other === undefined || tries === TRIES) {
      const remedy =
        other === undefined
          ? ` or, if it is no sync server, delete ${file}`
          : '. In one process, make one server and share it';
      const message = `Process ${other ?? holderOf(file) ?? 'unknown'} is using ${directory}. Stop it first${remedy}.`;
      throw new HaversackError('sync/directory-in-use', message);
    }
    await sleep(Math.random() * 100);
  }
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
  return pid === process.pid ? heldHere().has(file) : pid !== undefined && isRunning(pid);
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
