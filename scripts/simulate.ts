// Runs the sync simulation.
//   --count 1000 --from 1 --jobs 1   runs that many seeds, and lists those that fail
//   --seed 7 [--shrink] [--wire]     replays one with a trace: without the steps that its fault does not need, with pushes
//   --fault "part of a name"         puts a known fault back
//   --model                          runs a model with rules, on a PostgreSQL of its own
import { parseArgs } from 'node:util';
import { FAULTS } from '../offline/testing/simulation/faults';
import { MODEL_FAULTS } from '../offline/testing/simulation/model/faults';
import { run, runEach, seedsFrom } from '../offline/testing/simulation/run';
import { startPostgres } from '../testing/postgres.js';

const { values } = parseArgs({
  options: {
    count: { type: 'string', default: '1000' },
    from: { type: 'string', default: '1' },
    jobs: { type: 'string', default: '1' },
    seed: { type: 'string' },
    shrink: { type: 'boolean' },
    wire: { type: 'boolean' },
    model: { type: 'boolean' },
    fault: { type: 'string' },
  },
});

function readNumber(name: 'count' | 'from' | 'jobs' | 'seed'): number {
  const number = Number(values[name]);
  if (!Number.isSafeInteger(number) || number < 1) throw new Error(`--${name} takes a whole number, 1 or more.`);
  return number;
}

const known = Object.keys(values.model ? MODEL_FAULTS : FAULTS);
const fault = values.fault && known.find((name) => name.includes(values.fault as string));
if (values.fault && !fault) throw new Error(`The known faults are:\n${known.join('\n')}`);
const postgres = values.model ? await startPostgres() : undefined;
const options = { fault, model: values.model, postgres: postgres?.url };

async function replay(): Promise<boolean> {
  const [result] = await run({ seeds: [readNumber('seed')], ...options, shrink: values.shrink, trace: true });
  const { trace = [], faults = [] } = result ?? {};
  console.log([...trace.filter((line) => values.wire || !/^ +[<>] /.test(line)), ...faults].join('\n'));
  return faults.length === 0;
}

async function runMany(): Promise<boolean> {
  const [seeds, jobs] = [seedsFrom(readNumber('from'), readNumber('count')), readNumber('jobs')];
  const totals = new Map<string, number>();
  const failed: number[] = [];
  let count = 0;
  const start = performance.now();
  await runEach({ seeds, ...options }, jobs, (result) => {
    for (const [what, amount] of Object.entries(result.totals)) totals.set(what, (totals.get(what) ?? 0) + amount);
    if (result.faults.length > 0) {
      failed.push(result.seed);
      console.log(`Seed ${result.seed}: ${result.faults[0]?.split('\n')[0]?.slice(0, 160)}`);
    }
    if (++count % 10_000 === 0) console.log(`${count} done`);
  });
  const ms = performance.now() - start;
  for (const [what, amount] of [...totals].sort()) console.log(`${amount.toLocaleString('en').padStart(12)} ${what}`);
  const each = ((ms * jobs) / count).toFixed(1);
  console.log(
    `${count} schedules in ${Math.round(ms / 1000)} s, ${each} ms each in a thread. ${failed.length} failed.`,
  );
  const command = `npm run simulate --${values.model ? ' --model' : ''}`;
  if (failed.length > 0) console.log(`Replay one with: ${command} --seed ${failed[0]} --shrink`);
  return failed.length === 0 && count === seeds.length;
}

try {
  process.exitCode = (await (values.seed ? replay() : runMany())) ? 0 : 1;
} finally {
  postgres?.stop();
}
