// What one edit costs the database while devices listen, and how long it takes to reach the last.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import * as z from 'zod';
import { createSyncServer } from '../../dist/offline/server/index.js';
import { listen } from '../../testing/page-server.js';
import { createDatabase } from '../../testing/postgres.js';
import { printTable, printTarget } from '../lib/report.js';
import { median } from '../lib/stats.js';

const COUNTS = [50, 500];
const NAMES = ['a', 'b', 'c', 'd', 'e'];
const EDITS = 9;

async function measure(postgres, devices) {
  let statements = 0;
  class Counting extends pg.Client {
    query(...args) {
      statements++;
      return super.query(...args);
    }
  }
  const server = await createSyncServer({
    database: await createDatabase(postgres),
    pool: { Client: Counting },
    collections: Object.fromEntries(NAMES.map((name) => [name, { schema: z.object({ id: z.string() }) }])),
    authenticate: ({ headers }) => ({ user: headers.get('x-user'), space: 'team' }),
  });
  const site = await listen(server.fetch);
  const child = fork(new URL('listeners.js', import.meta.url), [
    JSON.stringify({ url: site.url, names: NAMES, devices }),
  ]);
  await once(child, 'message');
  const samples = [];
  for (let edit = 0; edit < EDITS; edit++) {
    await sleep(200);
    statements = 0;
    const [start, arrived] = [performance.now(), once(child, 'message')];
    await server.collection('team', 'c').put({ id: String(edit) });
    await arrived;
    samples.push([statements, performance.now() - start]);
  }
  child.kill();
  await server.close();
  await site.close();
  return [0, 1].map((column) => median(samples.map((sample) => sample[column])));
}

export async function benchFanOut(postgres) {
  const rows = [];
  for (const devices of COUNTS) rows.push([devices, ...(await measure(postgres, devices))]);
  printTable(
    ['Devices online, with 5 collections', 'Statements for one edit', 'Until the last has it'],
    rows.map(([devices, statements, ms]) => [devices, statements, `${Math.round(ms)} ms`]),
  );
  printTarget('Statements for one edit, 500 devices to 50', rows[1][1] / rows[0][1], { atMost: 1 });
}
