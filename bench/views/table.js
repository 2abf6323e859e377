import { chromium } from '@playwright/test';
import { chromiumOptions } from '../../testing/chromium.js';
import { listen } from '../../testing/page-server.js';
import { printSoftware, printTable, printTarget, setChart } from '../lib/report.js';
import { geometricMean, median } from '../lib/stats.js';
import { bundle, LIBRARIES } from './bundle.js';

const ROUNDS = Number(process.env.ROUNDS ?? 15);
const WARM_UP = 3;

/** The rows that each starts from, and what is timed. */
const OPERATIONS = {
  'Create 1,000 rows': [0, 'set', 1000],
  'Create 10,000 rows': [0, 'set', 10_000],
  'Replace 1,000 rows': [1000, 'set', 1000],
  'Update every tenth': [1000, 'update'],
  'Select a row': [1000, 'click', 'tr:nth-child(5) .label button'],
  'Swap two rows': [1000, 'swap'],
  'Remove a row': [1000, 'click', 'tr:nth-child(5) .remove span'],
  'Append 1,000 rows': [1000, 'append', 1000],
  'Clear 1,000 rows': [1000, 'set', 0],
};

const STYLE =
  'table{width:100%;border-collapse:collapse}td{padding:6px;border-top:1px solid #ccc}tr:nth-child(odd){background:#f6f6f6}tr.selected{background:#fdd}button{all:unset}';

/** Runs in the page. The work starts in a frame's callback, so the total has no wait for the display in it. */
async function measure([start, name, argument]) {
  const inFrame = (work) =>
    new Promise((resolve) =>
      requestAnimationFrame(async () => {
        const began = performance.now();
        work();
        await Promise.resolve();
        const script = performance.now() - began;
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve({ script, total: performance.now() - began });
        port2.postMessage(0);
      }),
    );
  await inFrame(() => window.table.set(start));
  const target = name === 'click' && document.querySelector(argument);
  window.gc();
  await inFrame(() => {});
  const times = await inFrame(() => (target ? target.click() : window.table[name](argument)));
  const rows = [...document.querySelectorAll('tr')];
  return { ...times, shown: `${rows.length} ${rows.slice(0, 1000).map((row) => row.className + row.textContent)}` };
}

export async function benchTable() {
  const names = Object.keys(LIBRARIES);
  const scripts = [];
  for (const library of Object.values(LIBRARIES)) scripts.push(await bundle(library));
  const site = await listen((request) => {
    const script = scripts[new URL(request.url).pathname.slice(1)];
    // Cross-origin isolation gives the page a finer clock.
    const headers = {
      'content-type': 'text/html',
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    };
    return new Response(`<!doctype html><style>${STYLE}</style><body><script type="module">${script}</script>`, {
      headers,
    });
  });
  const options = await chromiumOptions();
  const browser = await chromium.launch({ ...options, args: [...(options.args ?? []), '--js-flags=--expose-gc'] });
  const results = [];
  for (const [label, operation] of Object.entries(OPERATIONS)) {
    const pages = await Promise.all(names.map(() => browser.newPage()));
    for (const [i, page] of pages.entries()) await page.goto(`${site.url}/${i}`);
    const samples = names.map(() => []);
    const rounds = operation[2] === 10_000 ? Math.ceil(ROUNDS / 2) : ROUNDS;
    for (let round = -WARM_UP; round < rounds; round++) {
      const shown = new Set();
      for (let turn = 0; turn < names.length; turn++) {
        const i = (turn + round + WARM_UP) % names.length;
        const sample = await pages[i].evaluate(measure, operation);
        shown.add(sample.shown);
        if (round >= 0) samples[i].push(sample);
      }
      if (shown.size > 1) throw new Error(`The tables differ after "${label}".`);
    }
    for (const page of pages) await page.close();
    const medians = (kind) => samples.map((each) => median(each.map((sample) => sample[kind])));
    results.push({ label, script: medians('script'), total: medians('total') });
  }
  printSoftware(`Chromium ${browser.version()}`);
  await Promise.all([browser.close(), site.close()]);

  const toSolid = (kind, i) =>
    geometricMean(results.map((result) => result[kind][i] / result[kind][names.indexOf('Solid')]));
  for (const kind of ['script', 'total']) {
    printTable(
      [`Keyed table, ${kind} ms`, ...names],
      [
        ...results.map((result) => [result.label, ...result[kind].map((ms) => Number(ms.toPrecision(3)))]),
        ['Geometric mean, to Solid', ...names.map((_, i) => toSolid(kind, i).toFixed(2))],
      ],
    );
  }
  setChart(
    'Total time with the plugin, relative to Solid',
    results.map(({ label, total }) => [label, total[names.indexOf('Compiled')] / total[names.indexOf('Solid')]]),
  );
  printTarget('Compiled, total time to Solid', toSolid('total', names.indexOf('Compiled')), { atMost: 1 });
  printTarget('Uncompiled, total time to Solid', toSolid('total', names.indexOf('Uncompiled')), { atMost: 1.15 });
}
