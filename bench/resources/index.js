import { printTable, printTarget, setChart } from '../lib/report.js';
import { median } from '../lib/stats.js';
import { startWorker } from '../lib/worker.js';

export default async function run() {
  const [ours, peer] = ['haversack', '@tanstack/query-core'];
  const samples = { [ours]: [], [peer]: [] };
  for (let round = 0; round < 3; round++) {
    const workers = [];
    for (const library of [ours, peer])
      workers.push([library, await startWorker(new URL('measure.js', import.meta.url), library)]);
    for (let sample = 0; sample < 8; sample++)
      for (const [library, { ask }] of workers) samples[library].push(await ask());
    for (const [, { stop }] of workers) stop();
  }
  const cost = (library, what) => median(samples[library].map((each) => each[what]));
  printTable(
    ['1,000 watched keys', ours, peer],
    [
      ['Create and load them', ...[ours, peer].map((library) => `${cost(library, 'create').toFixed(1)} ms`)],
      ['Update one', ...[ours, peer].map((library) => `${cost(library, 'update').toFixed(2)} µs`)],
    ],
  );
  setChart(
    `Time, relative to ${peer}`,
    ['create', 'update'].map((what) => [what, cost(ours, what) / cost(peer, what)]),
  );
  for (const what of ['create', 'update'])
    printTarget(`Times faster to ${what}`, cost(peer, what) / cost(ours, what), { atLeast: 2 });
}
