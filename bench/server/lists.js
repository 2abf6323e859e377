// A REST page in a small collection and a large one.
import { createHash } from 'node:crypto';
import * as z from 'zod';
import { defineModel } from '../../dist/model/index.js';
import { createSyncServer } from '../../dist/offline/server/index.js';
import { createDatabase, sql } from '../../testing/postgres.js';
import { printTable, printTarget } from '../lib/report.js';
import { median } from '../lib/stats.js';

const COUNTS = [10_000, 1_000_000];
const [WARM_UP, SAMPLES] = [10, 40];
const text = z.string();
const schema = z.object({ id: text, status: text, customer: text, placed: z.date(), note: text });

/** Each gives the query for a sample, and how many records its page must have. */
const CASES = {
  'A third of the records, sorted': (at) => [`filter[status]=open&sort=-placed&page=${1 + (at % 4)}`, 25],
  "One customer's 40, sorted": (at) => [`filter[customer]=c${at}x&sort=-placed`, 25],
  'A range of dates, sorted': (at) => [`filter[placed][lte]=2020-01-03T${10 + (at % 10)}:00:00Z&sort=-placed`, 25],
  'A search for a common word': () => ['q=gate&sort=-placed', 25],
  'A search for a rare word': (at) => [`q=${wordOf(at + 1)}`, 1],
};

const wordOf = (number) => createHash('md5').update(String(number)).digest('hex').slice(0, 10);

async function open(postgres, count) {
  const database = await createDatabase(postgres);
  const start = (indexes) =>
    createSyncServer({
      database,
      model: defineModel({ orders: { schema, indexes } }),
      authenticate: () => ({ user: 'ann', space: 'main' }),
    });
  const empty = await start([]);
  await sql(
    database,
    `INSERT INTO haversack_spaces (space, version) VALUES ('main', ${count});
     INSERT INTO haversack_records (space, collection, key, version, text_version, data, text, search, files, weight, shape)
     SELECT 'main', 'orders', id, n, n, data::jsonb, data, concat_ws(E'\\n', id, status, customer, note), '[]', length(data), 1
     FROM generate_series(1, ${count}) AS n,
       LATERAL (SELECT 'o' || n AS id, (ARRAY['open', 'paid', 'shipped'])[1 + n % 3] AS status, 'c' || n % ${count / 40} || 'x' AS customer,
         left(md5(n::text), 10) || (ARRAY[' at the gate', ' by the door'])[1 + n % 2] AS note,
         to_char(timestamp '2020-01-01' + n * interval '1 minute', 'YYYY-MM-DD"T"HH24:MI:SS".000Z"') AS placed) f,
       LATERAL (SELECT json_build_object('id', id, 'status', status, 'customer', customer, 'note', note,
         'placed', json_build_object('$date', placed))::text AS data) d`,
  );
  // This counts the records, as commits would have.
  await empty.prune();
  await empty.close();
  const server = await start(['status', 'customer', 'placed']);
  await sql(database, 'VACUUM ANALYZE haversack_records');
  await sql(database, 'CHECKPOINT');
  return server;
}

export async function benchLists(postgres) {
  const servers = await Promise.all(COUNTS.map((count) => open(postgres, count)));
  const rows = [];
  for (const [label, prepare] of Object.entries(CASES)) {
    const samples = servers.map(() => []);
    for (let step = 0; step < WARM_UP + SAMPLES; step++) {
      const [query, length] = prepare(step);
      for (const [at, server] of servers.entries()) {
        const start = performance.now();
        const page = await (
          await server.fetch(new Request(`http://127.0.0.1/sync/rest/orders?pageSize=25&${query}`))
        ).json();
        if (step >= WARM_UP) samples[at].push(performance.now() - start);
        if (page.items?.length !== length) throw new Error(`"${query}" gave ${JSON.stringify(page).slice(0, 200)}`);
      }
    }
    rows.push([label, ...samples.map(median)]);
  }
  for (const server of servers) await server.close();
  const [small, large] = COUNTS.map((count) => count.toLocaleString('en'));
  printTable(
    ['A REST page of 25', `Among ${small}`, `Among ${large}`],
    rows.map(([label, ...times]) => [label, ...times.map((ms) => `${Number(ms.toPrecision(3))} ms`)]),
  );
  for (const [label, few, many] of rows) printTarget(`${label}, ${large} to ${small}`, many / few, { atMost: 3 });
}
