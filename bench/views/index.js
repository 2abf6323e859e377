import { printTable, printTarget } from '../lib/report.js';
import { median } from '../lib/stats.js';
import { startWorker } from '../lib/worker.js';
import { benchTable } from './table.js';

export async function benchServer() {
  const script = new URL('render-worker.js', import.meta.url);
  const workers = [await startWorker(script, 'haversack'), await startWorker(script, 'react')];
  if (workers[0].greeting !== workers[1].greeting) throw new Error('The two libraries wrote different HTML.');
  const samples = workers.map(() => []);
  for (let round = 0; round < 18; round++) {
    for (const [i, worker] of workers.entries()) samples[i].push(await worker.ask());
  }
  for (const worker of workers) worker.stop();
  const [ours, react] = samples.map((times) => median(times.slice(3)));
  printTable(
    ['Server', 'haversack', 'React'],
    [['renderToString of 1,000 rows, ms', ours.toFixed(2), react.toFixed(2)]],
  );
  printTarget('renderToString, time to React', ours / react, { atMost: 1 });
}

export default async function benchViews() {
  await benchTable();
  await benchServer();
}
