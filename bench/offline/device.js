import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from '@playwright/test';
import { chromiumOptions } from '../../testing/chromium.js';
import { servePage } from '../../testing/page-server.js';
import { printSoftware, printTable, printTarget, printText, setChart } from '../lib/report.js';
import { median } from '../lib/stats.js';
import { makeRecords } from './records.js';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const COUNT = 50_000;
const SIZES = [10_000, 100_000];
const SYNC_SIZES = [10_000, 50_000, 100_000];

/** @param released the server and the folder of the first release */
export async function benchDevice(server, released) {
  for (const count of SYNC_SIZES) await server.collection(`of-${count}`, 'sites').putMany(makeRecords(count));
  await released.server.collection('of-100000', 'sites').putMany(makeRecords(100_000));
  const entry = fileURLToPath(new URL('page.js', import.meta.url));
  const serve = (folder, { fetch }) =>
    servePage(entry, fetch, undefined, { 'haversack/offline': `${folder}/dist/offline/index.js` });
  const [site, oldSite] = [await serve('.', server), await serve(released.folder, released.server)];
  const samples = {};
  const note = (label, value) => {
    samples[label] = [...(samples[label] ?? []), value];
  };
  let version;

  for (let round = 0; round < ROUNDS; round++) {
    // A profile on disk, since a private window keeps IndexedDB in memory.
    const profile = mkdtempSync(join(tmpdir(), 'haversack-bench-'));
    /** Starts the browser anew for one measurement. */
    const measure = async (name, input, { url } = site) => {
      const context = await chromium.launchPersistentContext(profile, await chromiumOptions());
      try {
        const page = await context.newPage();
        await page.goto(url);
        const debug = await context.newCDPSession(page);
        version = (await debug.send('Browser.getVersion')).product;
        const heap = () => debug.send('HeapProfiler.collectGarbage').then(() => debug.send('Runtime.getHeapUsage'));
        const before = await heap();
        const result = await page.evaluate(([name, input]) => window.bench[name](input), [name, input]);
        return { result, bytes: (await heap()).usedSize - before.usedSize };
      } finally {
        await context.close();
      }
    };
    for (const library of ['haversack', 'dexie']) {
      const input = { library, name: 'bulk', count: COUNT };
      note(`write ${library}`, (await measure('bulkWrite', input)).result);
      const { result, bytes } = await measure('coldOpen', input);
      note(`open ${library}`, result);
      if (library === 'haversack') note('heap', bytes / COUNT);
      const after = await measure('afterBulk', { ...input, name: 'after' });
      for (const [what, ms] of Object.entries(after.result)) note(`${what} ${library}`, ms);
    }
    const libraries = ['haversack', 'dexie', 'dexieRelaxed'];
    const { result: singles } = await measure('singleWrites', { libraries, name: 'bulk', count: COUNT });
    for (const [index, library] of libraries.entries()) note(`single ${library}`, singles[index]);
    for (const count of SIZES) {
      const { result } = await measure('liveQuery', { name: `live-${count}`, count });
      note(`seen ${count}`, result.seen);
      note(`durable ${count}`, result.durable);
    }
    for (const count of SYNC_SIZES) {
      note(
        `sync ${count}`,
        (await measure('firstSync', { name: `sync-${count}`, space: `of-${count}`, count })).result,
      );
    }
    note(
      'sync released',
      (await measure('firstSync', { name: 'old', space: 'of-100000', count: 100_000 }, oldSite)).result,
    );
    rmSync(profile, { recursive: true });
  }
  await Promise.all([site.close(), oldSite.close()]);
  printSoftware(version);
  report((label) => median(samples[label]));
}

function report(value) {
  const ms = (label) => `${Number(value(label).toPrecision(3))} ms`;
  printTable(
    ['50,000 records', 'haversack', 'Dexie'],
    [
      ['Durable bulk write', ms('write haversack'), ms('write dexie')],
      ['Cold open to all records', ms('open haversack'), ms('open dexie')],
      [
        'One awaited write',
        ms('single haversack'),
        `${ms('single dexie')} (${ms('single dexieRelaxed')} if not durable)`,
      ],
      ['The first write after the bulk write', ms('first haversack'), ms('first dexie')],
      ['Each of the first 200 after it', ms('mean haversack'), ms('mean dexie')],
    ],
  );
  printTable(
    ['One write under a live 50-row query', 'Until seen', 'Until on disk'],
    SIZES.map((count) => [`${count} records`, ms(`seen ${count}`), ms(`durable ${count}`)]),
  );
  const each = (count) => (value(`sync ${count}`) * 1000) / count;
  printTable(
    ['First sync', 'Time', 'A record'],
    SYNC_SIZES.map((count) => [`${count} records`, ms(`sync ${count}`), `${each(count).toFixed(1)} µs`]),
  );
  const ratio = (a, b) => value(a) / value(b);
  printTarget('Bulk write, times faster', ratio('write dexie', 'write haversack'), { atLeast: 10 });
  printTarget('Cold open, times faster', ratio('open dexie', 'open haversack'), { atLeast: 1.5 });
  printTarget('One write, times faster', ratio('single dexie', 'single haversack'), { atLeast: 1 });
  printTarget('Writes just after a bulk write, times faster', ratio('mean dexie', 'mean haversack'), { atLeast: 1 });
  printTarget('First sync of 100,000, times faster than 0.1.0', ratio('sync released', 'sync 100000'), { atLeast: 2 });
  for (const until of ['seen', 'durable']) {
    printTarget(`Live query (${until}), 100,000 to 10,000`, ratio(`${until} 100000`, `${until} 10000`), { atMost: 2 });
  }
  printTarget('First sync, cost a record, 100,000 to 10,000', each(100_000) / each(10_000), { atMost: 1.25 });
  printText(
    `Version 0.1.0, with its own server, takes ${ms('sync released')} for 100,000. An open collection takes ${Math.round(value('heap'))} bytes of heap a record.`,
  );
  setChart('Time, relative to Dexie', [
    ['Durable bulk write', ratio('write haversack', 'write dexie')],
    ['Cold open to all records', ratio('open haversack', 'open dexie')],
    ['One awaited write', ratio('single haversack', 'single dexie')],
  ]);
}
