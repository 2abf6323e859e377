import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './postgres.js';
import { findProgram } from './programs.js';

export const NGINX = findProgram(['nginx']);

/** nginx on loopback in front of `target`, with its default settings and `directives`. */
export async function startNginx(target, directives = '') {
  const [folder, port] = [await mkdtemp(join(tmpdir(), 'haversack-nginx-')), await freePort()];
  // Started by root, its worker runs as another user.
  await chmod(folder, 0o755);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  await writeFile(
    join(folder, 'nginx.conf'),
    `daemon off; pid nginx.pid; error_log error.log; events {}
     http { ${temporary.join(' ')} access_log off;
       server { listen 127.0.0.1:${port}; location / { proxy_pass ${target}; ${directives} } } }`,
  );
  const child = spawn(NGINX, ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(url, { method: 'HEAD' }).catch(() => {}))) {
    if (child.exitCode !== null) throw new Error(await readFile(join(folder, 'error.log'), 'utf8'));
    await sleep(20);
  }
  return {
    url,
    async close() {
      child.kill();
      await exited;
      await rm(folder, { recursive: true });
    },
  };
}
