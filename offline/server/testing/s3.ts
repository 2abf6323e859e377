// An S3 service on loopback: rclone's, which checks signatures, or else s3rver, which needs only Node.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { S3StoreOptions } from 'haversack/offline/server/s3';
import { onTestFinished } from 'vitest';

/** The only keys that s3rver takes. */
const KEYS = { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER' };

// Debian's is too old to serve S3, so one is used only when it is named.
const rclone = process.env.RCLONE_PATH || undefined;

export const checksSignatures: boolean = rclone !== undefined;

/** The names that the service gives to objects in its directory. */
export const OBJECT_NAME: RegExp = rclone ? /./ : /_object$/;

/** Serves the bucket `photos` from a directory, until the test ends. */
export async function startS3(directory: string): Promise<S3StoreOptions> {
  const port = await (rclone ? startRclone(rclone, directory) : startS3rver(directory));
  return { ...KEYS, url: `http://127.0.0.1:${port}/photos/app/` };
}

async function startRclone(program: string, directory: string): Promise<number> {
  await mkdir(join(directory, 'photos'));
  const keys = `${KEYS.accessKeyId},${KEYS.secretAccessKey}`;
  const args = ['serve', 's3', directory, '--addr', '127.0.0.1:0', '--auth-key', keys, '--config', '', '--no-cleanup'];
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await closed;
  });
  let log = '';
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => {
      log += text;
      const port = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(log)?.[1];
      if (port) resolve(Number(port));
    });
    closed.then(() => reject(new Error(`rclone stopped.\n${log}`)), reject);
  });
}

async function startS3rver(directory: string): Promise<number> {
  const S3rver = createRequire(import.meta.url)('s3rver');
  const configureBuckets = [{ name: 'photos' }];
  const service = new S3rver({ address: '127.0.0.1', port: 0, silent: true, directory, configureBuckets });
  const { port } = await service.run();
  onTestFinished(() => {
    service.httpServer.closeAllConnections();
    return service.close();
  });
  return port;
}
