// Runs in Chromium. Each function returns milliseconds.
import Dexie from 'dexie';
import { createOfflineStore } from 'haversack/offline';
import { effect } from '../../dist/runtime/index.js';
import { makeRecord, makeRecords } from './records.js';

const openDexie = (chromeTransactionDurability) => async (name) => {
  const database = new Dexie(`dexie-${name}`, { chromeTransactionDurability });
  database.version(1).stores({ sites: 'id' });
  await database.open();
  const { sites } = database;
  return {
    putMany: (records) => sites.bulkPut(records),
    put: (record) => sites.put(record),
    items: () => sites.toArray(),
  };
};

const OPEN = {
  async haversack(database, options) {
    const store = createOfflineStore('sites', { database, persist: false, ...options });
    await store.ready;
    return store;
  },
  // Haversack always waits for the disk, and Dexie does only when asked to.
  dexie: openDexie('strict'),
  dexieRelaxed: openDexie('relaxed'),
};

/** Keeps what was opened alive, for the heap to be measured. */
const held = [];

async function time(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

function expectCount(items, count) {
  if (items.length !== count) throw new Error(`Expected ${count} records, and found ${items.length}.`);
}

/** Lets a store with no sync fold its log, as it does in the background. */
async function settle(store) {
  await new Promise((resolve) => setTimeout(resolve, 200));
  await store.put({ ...makeRecord(0), rank: -1 });
}

window.bench = {
  async bulkWrite({ library, name, count }) {
    const [store, records] = [await OPEN[library](name), makeRecords(count)];
    const ms = await time(() => store.putMany(records));
    await settle(store);
    return ms;
  },
  coldOpen: ({ library, name, count }) =>
    time(async () => {
      const store = await OPEN[library](name);
      held.push(store);
      expectCount(await store.items(), count);
    }),
  /** The libraries take turns in short runs. Gives each one's mean. */
  async singleWrites({ libraries, name, count }) {
    const stores = await Promise.all(libraries.map((library) => OPEN[library](name)));
    const totals = libraries.map(() => 0);
    for (let start = 0; start < 500; start += 25) {
      for (const [index, store] of stores.entries()) {
        totals[index] += await time(async () => {
          for (let at = start; at < start + 25; at++) await store.put(makeRecord(count + index * 500 + at));
        });
      }
    }
    return totals.map((total) => total / 500);
  },
  /** Gives the time of the first write after a bulk write, and the mean of the first 200. */
  async afterBulk({ library, name, count }) {
    const store = await OPEN[library](name);
    await store.putMany(makeRecords(count));
    const times = [];
    for (let at = 0; at < 200; at++) times.push(await time(() => store.put(makeRecord(count + at))));
    return { first: times[0], mean: times.reduce((sum, ms) => sum + ms) / times.length };
  },
  /** Each write moves a record to the top of the query. Gives the mean until the effect has run, and until it is on disk. */
  async liveQuery({ name, count }) {
    const store = await OPEN.haversack(name);
    await store.putMany(makeRecords(count));
    await settle(store);
    const query = store.query({ where: { status: 'open' }, orderBy: '-rank', limit: 50 });
    let [rank, top] = [200_000];
    effect(() => {
      top = query()[0].rank;
    });
    const write = () => {
      const stored = store.update(makeRecord((++rank * 3 * 7) % (count - (count % 3))).id, { rank });
      if (top !== rank) throw new Error('The query did not follow the write.');
      return stored;
    };
    const burst = async () => {
      const writes = [];
      const ms = await time(() => {
        for (let i = 0; i < 2000; i++) writes.push(write());
      });
      await Promise.all(writes);
      await settle(store);
      return ms / 2000;
    };
    await burst();
    const seen = await burst();
    const durable = await time(async () => {
      for (let i = 0; i < 400; i++) await write();
    });
    return { seen, durable: durable / 400 };
  },
  async firstSync({ name, space, count }) {
    const store = await OPEN.haversack(name, { sync: { url: '/sync', headers: { 'x-space': space }, auto: false } });
    return time(async () => {
      await store.sync();
      expectCount(store.items(), count);
    });
  },
};
