import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';

/**
 * Starts a script in a process of its own, so that no library pays for another's garbage. The script sends one message
 * when it is ready, which becomes `greeting`, and then answers each that it gets.
 */
export async function startWorker(script, argument, execArgv = []) {
  const child = fork(script, [argument], { execArgv });
  const [greeting] = await once(child, 'message');
  // Virtual cores differ in speed from moment to moment, so where taskset exists, all workers share one.
  spawnSync('taskset', ['-pc', '0', String(child.pid)]);
  return {
    greeting,
    async ask(message = {}) {
      child.send(message);
      return (await once(child, 'message'))[0];
    },
    stop: () => child.disconnect(),
  };
}
