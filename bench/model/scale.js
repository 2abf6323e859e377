// What a first sync and a checked write cost on the server, in a small table and a large one.
import * as z from 'zod';
import { defineModel } from '../../dist/model/index.js';
import { createSyncServer } from '../../dist/offline/server/index.js';
import { createDatabase, sql, startPostgres } from '../../testing/postgres.js';
import { printSoftware, printTable, printTarget } from '../lib/report.js';
import { median } from '../lib/stats.js';
import { fill, makeOrder, PER_CREW, tagOf } from './fill.js';

const SMALL = 10_000;
const WARM_UP = 20;
const SPACE = 'main';

const text = z.string();
const model = defineModel({
  customers: { schema: z.object({ id: text, name: text }) },
  orders: {
    schema: z.object({ id: text, crew: text, customer: text, code: text, total: z.number() }),
    references: { customer: 'customers' },
    unique: ['code'],
  },
});

async function open(postgres, count) {
  const database = await createDatabase(postgres.url);
  const server = await createSyncServer({
    model,
    database,
    authenticate: ({ headers }) => ({ user: headers.get('x-crew'), space: SPACE }),
    rules: { orders: { scope: ({ user }) => ({ crew: user }) } },
  });
  async function send(crew, path, body) {
    const headers = { 'content-type': 'application/json', 'x-crew': tagOf(crew) };
    const init = { method: 'POST', headers, body: JSON.stringify({ format: 1, ...body }) };
    return (await server.fetch(new Request(`http://127.0.0.1/sync/${path}`, init))).json();
  }
  const side = { count, server, send };
  // The first use of a scope makes its index.
  await pull(side, 0);
  await fill(server, database, SPACE, count / PER_CREW);
  const [stored] = await sql(database, "SELECT count(*)::int FROM haversack_records WHERE collection = 'orders'");
  expect(stored.count, count);
  return side;
}

function expect(found, wanted) {
  const [ours, theirs] = [found, wanted].map((value) => JSON.stringify(value));
  if (ours !== theirs) throw new Error(`Expected ${theirs}, and found ${ours}.`);
}

async function pull({ send }, crew) {
  const records = [];
  for (let page = { cursor: null, more: true }; page.more; records.push(...page.records))
    page = await send(crew, 'pull', { collection: 'orders', version: 1, cursor: page.cursor });
  return records.map(([, record]) => record);
}

async function create({ send }, crew, record) {
  const edits = [{ collection: 'orders', key: record.id, version: 1, op: 'create', record }];
  return (await send(crew, 'push', { mutations: [{ id: crypto.randomUUID(), edits }] })).outcomes[0];
}

/** Each gives the call to time, and what it must return. Every sample is of a crew that has not synced before. */
const CASES = {
  'First sync of 100 records': (side, crew) => [
    () => pull(side, crew),
    Array.from({ length: PER_CREW }, (_, at) => makeOrder(crew, at)),
  ],
  'A write with a reference and a unique field': (side, crew) => [
    async () => (await create(side, crew, makeOrder(crew, PER_CREW))).results?.[0].record,
    makeOrder(crew, PER_CREW),
  ],
};

/** The rules see the copied rows. */
async function assertRefuses(side) {
  const order = makeOrder(1, PER_CREW + 1);
  const { refusal } = await create(side, 1, { ...order, code: makeOrder(2, 7).code, customer: 'nobody' });
  expect(Object.keys(refusal?.errors ?? {}).sort(), ['code', 'customer']);
}

export async function benchScale({ count }) {
  const postgres = await startPostgres({ durable: true });
  const sides = [];
  const rows = [];
  try {
    printSoftware(`PostgreSQL ${(await sql(postgres.url, 'SHOW server_version'))[0].server_version}`);
    for (const size of [SMALL, count]) sides.push(await open(postgres, size));
    for (const [label, prepare] of Object.entries(CASES)) {
      const samples = sides.map(() => []);
      for (let step = 0; step < SMALL / PER_CREW; step++) {
        for (const [at, side] of sides.entries()) {
          const [run, wanted] = prepare(side, Math.floor((step * side.count) / SMALL));
          const start = performance.now();
          const result = await run();
          if (step >= WARM_UP) samples[at].push(performance.now() - start);
          expect(result, wanted);
        }
      }
      rows.push([label, ...samples.map(median)]);
    }
    for (const side of sides) await assertRefuses(side);
  } finally {
    for (const { server } of sides) await server.close();
    postgres.stop();
  }
  const [small, large] = [SMALL, count].map((size) => size.toLocaleString('en'));
  printTable(
    ['On the server', `Among ${small}`, `Among ${large}`],
    rows.map(([label, ...times]) => [label, ...times.map((ms) => `${Number(ms.toPrecision(3))} ms`)]),
  );
  for (const [label, few, many] of rows) printTarget(`${label}, ${large} to ${small}`, many / few, { atMost: 2 });
}
