// Runs in Chromium, where each page holds one library and one query.
import { load as haversack } from './haversack.js';
import { makeCustomers, makeOrders } from './orders.js';
import { load as tanstack } from './tanstack.js';

const LIBRARIES = { haversack, tanstack };
const WRITES = 100;

const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/** Calls `run` up to `most` times, or until a second is over, and gives the mean of what it returns. */
async function meanOf(most, run) {
  let [sum, count] = [0, 0];
  for (const end = performance.now() + 1000; count < most && (count < 2 || performance.now() < end); count++)
    sum += await run();
  return sum / count;
}

/** Gives milliseconds, and the results that the query showed along the way. */
window.measure = async ({ library, query, count }) => {
  const records = { customers: makeCustomers(count / 10), orders: makeOrders(count, count / 10) };
  const db = await LIBRARIES[library](records);
  const describe = (row) =>
    query === 'sum' ? `${row.status} ${row.count} ${db.totalOf(row)}` : `${row.id} ${row.total} ${row.customer.name}`;
  const results = [];
  let [rows, shownAt, onShown, close] = [];
  const show = (next) => {
    [rows, shownAt] = [next, performance.now()];
    onShown?.();
  };
  async function open(first) {
    await close?.();
    await nextTask();
    const start = performance.now();
    first?.();
    close = await db.open(query, show);
    return shownAt - start;
  }
  const first = await open(() => db.index(query));
  results.push(rows.map(describe));
  const again = await meanOf(50, open);

  /** Each write changes the result: it moves an open order, or the customer of one, to the top. */
  let step = 0;
  async function update(write) {
    const order = records.orders[(++step * 5 * 37) % count];
    const [collection, id, patch] =
      query === 'name'
        ? ['customers', order.customer, { name: `A ${999_999 - step}` }]
        : ['orders', order.id, { total: count + step }];
    const shown = new Promise((resolve) => {
      onShown = resolve;
    });
    const start = performance.now();
    const done = write(collection, id, patch);
    await shown;
    const ms = shownAt - start;
    results.push(rows.map(describe));
    await done;
    await nextTask();
    return ms;
  }
  // Where a library takes a write in two ways, the faster counts. The first writes only warm up.
  const ways = Object.values(db.writes).map((write) => ({ write, times: [] }));
  for (let at = 0; at < 3 * WRITES; at++) {
    const { write, times } = ways[at % ways.length];
    const ms = await update(write);
    if (at >= WRITES) times.push(ms);
  }
  const means = ways.map(({ times }) => times.reduce((sum, ms) => sum + ms) / times.length);
  return { first, again, update: Math.min(...means), results };
};
