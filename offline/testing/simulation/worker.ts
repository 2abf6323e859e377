// The entry of a thread that runs schedules, and posts the result of each.
import { parentPort, workerData } from 'node:worker_threads';
import { simulateModel } from './model/schedule';
import type { Job } from './run';
import { simulate } from './schedule';
import { shrink } from './shrink';
import { installGlobals } from './stand-ins/globals';

async function work({ seeds, ...options }: Job): Promise<void> {
  installGlobals();
  const run = options.model ? simulateModel : simulate;
  for (const seed of seeds) {
    const result = await (options.shrink ? shrink(run, seed, options) : run(seed, options));
    parentPort?.postMessage(result);
    if (options.until && result.faults.some((fault) => options.until?.test(fault))) return;
    // Weak references let go of their targets only between real tasks.
    await new Promise(setImmediate);
  }
}

work(workerData).catch((error) =>
  process.nextTick(() => {
    throw error;
  }),
);
