// Pushes a second, beside a handler that does nothing but one INSERT.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createDatabase } from '../../testing/postgres.js';
import { printTable, printTarget, setChart } from '../lib/report.js';
import { median } from '../lib/stats.js';

const CLIENTS = 200;
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const CASES = {
  'One INSERT a request': { isBare: true, spaces: 1, editsPerPush: 1 },
  'One edit a push, 1 space': { spaces: 1, editsPerPush: 1 },
  'One edit a push, 20 spaces': { spaces: 20, editsPerPush: 1 },
  '50 edits a push, 20 spaces': { spaces: 20, editsPerPush: 50 },
};

const start = (file, settings) => fork(new URL(file, import.meta.url), [JSON.stringify(settings)]);

/** The server and the clients each have a process, which is new for every sample. */
async function measure(postgres, { isBare, spaces, editsPerPush }) {
  const names = Array.from({ length: spaces }, (_, at) => `space-${at}`);
  const server = start('push-server.js', { database: await createDatabase(postgres), isBare, names, records: CLIENTS });
  const [url] = await once(server, 'message');
  const [perSecond] = await once(
    start('pushers.js', { url, isBare, names, editsPerPush, clients: CLIENTS }),
    'message',
  );
  server.disconnect();
  await once(server, 'exit');
  return perSecond;
}

export async function benchPushes(postgres) {
  const samples = Object.keys(CASES).map(() => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [at, settings] of Object.values(CASES).entries()) samples[at].push(await measure(postgres, settings));
  const rows = Object.keys(CASES).map((label, at) => [label, Math.round(median(samples[at]))]);
  printTable([`${CLIENTS} clients`, 'Edits a second'], rows);
  const [[, bare], ...ours] = rows;
  for (const [label, rate] of ours.slice(0, 2)) printTarget(`${label}, to one INSERT`, rate / bare, { atLeast: 0.8 });
  setChart(
    'Time for an edit, relative to one INSERT a request',
    ours.map(([label, rate]) => [label, bare / rate]),
  );
}
