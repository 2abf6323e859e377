// Bundles the simulation with its stand-ins, and runs it in threads, whose clocks and globals are its own.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { build, type Plugin } from 'esbuild';
import { FAULTS, type Patch } from './faults';
import { MODEL_FAULTS } from './model/faults';
import type { Options, Result } from './schedule';

export interface Job extends Options {
  seeds: number[];
  shrink?: boolean;
  /** Stops after the first schedule with such a fault. */
  until?: RegExp;
}

const pathOf = (path: string) => fileURLToPath(new URL(path, import.meta.url));

function patchSource(patches: Patch[]): Plugin {
  return {
    name: 'known-fault',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        const own = patches.filter(({ file }) => pathOf(`../../../${file}`) === path);
        if (own.length === 0) return;
        let contents = await readFile(path, 'utf8');
        for (const { file, from, to } of own) {
          if (!contents.includes(from)) throw new Error(`${file} no longer has "${from}". Update faults.ts.`);
          contents = contents.replace(from, to);
        }
        return { contents, loader: 'ts' };
      });
    },
  };
}

async function bundle(patches: Patch[]): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [pathOf('worker.ts')],
    bundle: true,
    write: false,
    format: 'iife',
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    define: { __DEV__: 'false' },
    alias: { idb: pathOf('stand-ins/idb.ts'), 'node:async_hooks': pathOf('stand-ins/async-hooks.ts') },
    inject: [pathOf('stand-ins/timers.ts')],
    external: ['pg', '@electric-sql/pglite', '@embedded-postgres/*'],
    plugins: patches.length > 0 ? [patchSource(patches)] : [],
  });
  return outputFiles[0]?.text as string;
}

export async function runEach(job: Job, threads: number, onResult: (result: Result) => void): Promise<void> {
  const code = await bundle((!job.isControl && (job.model ? MODEL_FAULTS : FAULTS)[job.fault ?? '']?.source) || []);
  const workers = Array.from({ length: threads }, (_, thread) => {
    const workerData = { ...job, seeds: job.seeds.filter((_, at) => at % threads === thread) };
    return new Worker(code, {
      eval: true,
      workerData,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 192 },
    });
  });
  await Promise.all(workers.map((worker) => once(worker.on('message', onResult), 'exit')));
}

export async function run(job: Job): Promise<Result[]> {
  const results: Result[] = [];
  await runEach(job, 1, (result) => results.push(result));
  return results;
}

export function seedsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, at) => first + at);
}
