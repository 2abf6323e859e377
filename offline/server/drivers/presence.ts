// A socket that listens in a directory shows that its owner is alive. Unlike a process id, it means the same in every
// container that shares the directory, and in every thread and copy of this package.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, readdirSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';

const NAME = /^haversack\.(\d+)\.\w+\.sock$/;
/** A socket's path is cut off at about this many bytes. */
const MAX_PATH = 100;

export interface Presence {
  /** The process ids of the others that are there, and of those that died there. */
  alive: number[];
  dead: number[];
  leave(): Promise<void>;
}

/** Gives `undefined` where the system or the file system has no sockets. Of two that come together, at least one sees the other. */
export async function announce(directory: string): Promise<Presence | undefined> {
  const own = `haversack.${process.pid}.${randomBytes(6).toString('hex')}.sock`;
  const isLong = Buffer.byteLength(join(directory, own)) + 10 > MAX_PATH;
  if (process.platform === 'win32' || (isLong && process.platform !== 'linux')) return;
  const descriptor = isLong ? openSync(directory, 'r') : undefined;
  const pathOf = (name: string): string => join(isLong ? `/proc/self/fd/${descriptor}` : directory, name);
  const server = createServer((socket) => socket.destroy()).unref();
  async function leave(): Promise<void> {
    await new Promise((resolve) => server.close(resolve));
    if (descriptor !== undefined) closeSync(descriptor);
  }
  try {
    await once(server.listen({ path: pathOf(own), writableAll: true, exclusive: true }), 'listening');
  } catch {
    return void (await leave());
  }
  const presence: Presence = { alive: [], dead: [], leave };
  for (const name of readdirSync(directory).filter((each) => each !== own && NAME.test(each))) {
    const isAlive = await answers(pathOf(name));
    presence[isAlive ? 'alive' : 'dead'].push(Number(NAME.exec(name)?.[1]));
    if (!isAlive) rmSync(join(directory, name), { force: true });
  }
  return presence;
}

async function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return !['ECONNREFUSED', 'ENOENT'].includes((error as NodeJS.ErrnoException).code as string);
  } finally {
    socket.destroy();
  }
}
