import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { chromium } from '@playwright/test';
import { chromiumOptions } from '../../testing/chromium.js';
import { servePage } from '../../testing/page-server.js';
import { printSoftware, printTable, printTarget, setChart } from '../lib/report.js';
import { median } from '../lib/stats.js';

const QUERIES = { total: '50 rows by total', name: '50 rows by customer', sum: 'Grouped sum' };
const STEPS = { first: 'first open', again: 'open again', update: 'one write' };
const LIBRARIES = ['haversack', 'tanstack'];
const PRODUCTION = { 'process.env.NODE_ENV': '"production"' };

export async function benchQueries({ count, rounds }) {
  const site = await servePage(fileURLToPath(new URL('page.js', import.meta.url)), undefined, PRODUCTION);
  const browser = await chromium.launch(await chromiumOptions());
  const samples = [];
  try {
    printSoftware(`Chromium ${browser.version()}`);
    for (let round = 0; round < rounds; round++) {
      for (const query of Object.keys(QUERIES)) {
        let expected;
        for (const library of LIBRARIES) {
          const page = await browser.newPage();
          await page.goto(site.url);
          const { results, ...times } = await page.evaluate((input) => window.measure(input), {
            library,
            query,
            count,
          });
          await page.close();
          expected ??= results;
          if (!isDeepStrictEqual(results, expected)) throw new Error(`The libraries disagree on "${QUERIES[query]}".`);
          samples.push({ query, library, ...times });
        }
      }
    }
  } finally {
    await browser.close();
    await site.close();
  }
  report(samples);
}

function report(samples) {
  const rows = Object.entries(QUERIES).flatMap(([query, title]) =>
    Object.entries(STEPS).map(([step, what]) => {
      const [ours, theirs] = LIBRARIES.map((library) =>
        median(samples.filter((each) => each.query === query && each.library === library).map((each) => each[step])),
      );
      return { label: `${title}: ${what}`, ours, theirs };
    }),
  );
  const ms = (value) => `${Number(value.toPrecision(3))} ms`;
  printTable(
    ['Live query', 'haversack', '@tanstack/db'],
    rows.map(({ label, ours, theirs }) => [label, ms(ours), ms(theirs)]),
  );
  for (const { label, ours, theirs } of rows) printTarget(`${label}, times faster`, theirs / ours, { atLeast: 2 });
  setChart(
    'Time, relative to @tanstack/db',
    rows.map(({ label, ours, theirs }) => [label, ours / theirs]),
  );
}
