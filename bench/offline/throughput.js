import { fork } from 'node:child_process';
import { once } from 'node:events';
import { listen } from '../../testing/page-server.js';
import { printTable } from '../lib/report.js';
import { makeRecords } from './records.js';

const CLIENTS = 200;
const CASES = [
  { spaces: 1, editsPerPush: 1 },
  { spaces: 20, editsPerPush: 1 },
  { spaces: 20, editsPerPush: 50 },
];

/** One server process on loopback, with the clients in another. */
export async function benchThroughput(server) {
  const { url, close } = await listen(server.fetch);
  const rows = [];
  for (const [index, { spaces, editsPerPush }] of CASES.entries()) {
    const names = Array.from({ length: spaces }, (_, at) => `load-${index}-${at}`);
    for (const space of names) await server.collection(space, 'sites').putMany(makeRecords(CLIENTS));
    const child = fork(new URL('clients.js', import.meta.url), [
      JSON.stringify({ url, names, editsPerPush, clients: CLIENTS }),
    ]);
    const [perSecond] = await once(child, 'message');
    rows.push([spaces, editsPerPush, Math.round(perSecond)]);
  }
  await close();
  printTable([`Spaces, with ${CLIENTS} clients`, 'Edits a push', 'Edits a second'], rows);
}
