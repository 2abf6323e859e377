import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Runs `npm start` as a user would, and waits for the address that it prints. */
export async function npmStart(cwd, env) {
  const child = spawn('npm', ['start'], {
    cwd,
    env: { PORT: '0', ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = once(child, 'close');
  let output = '';
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        output += text;
        const address = /(http:\/\/127\.0\.0\.1:\d+)\n/.exec(output)?.[1];
        if (address) resolve(address);
      });
    }
    closed.then(() => reject(new Error(output)), reject);
  });
  return {
    url,
    output,
    async stop(signal = 'SIGTERM') {
      process.kill(-child.pid, signal);
      await closed;
    },
  };
}
