import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, NOT_ROOT, sql } from './postgres.js';
import { findProgram } from './programs.js';

export const PGBOUNCER = findProgram(['pgbouncer']);

/** PgBouncer on loopback, in transaction mode, in front of the database at `target`. */
export async function startPgBouncer(target) {
  const [folder, port, url] = [
    await mkdtemp(join(tmpdir(), 'haversack-pgbouncer-')),
    await freePort(),
    new URL(target),
  ];
  await chmod(folder, 0o755);
  const settings = [
    '[databases]',
    `* = host=127.0.0.1 port=${url.port} user=${url.username}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
  ];
  await writeFile(join(folder, 'pgbouncer.ini'), settings.join('\n'));
  const child = spawn(PGBOUNCER, ['pgbouncer.ini'], { ...NOT_ROOT, cwd: folder, stdio: 'ignore' });
  const exited = once(child, 'exit');
  url.port = port;
  while (!(await sql(url.href, 'SELECT').catch(() => {}))) {
    if (child.exitCode !== null) throw new Error('PgBouncer did not start.');
    await sleep(20);
  }
  return {
    url: url.href,
    async close() {
      child.kill('SIGKILL');
      await exited;
      await rm(folder, { recursive: true });
    },
  };
}
