import { printTable, printTarget, setChart } from '../lib/report.js';
import { geometricMean, median } from '../lib/stats.js';
import { startWorker } from '../lib/worker.js';
import { libraryNames } from './libraries.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const SAMPLES = 12;
const BASELINE = 'alien-signals';
// With pretenuring on, the cases that create nodes can make V8 put one library's later links straight into old space.
// That slows it up to tenfold in unrelated cases, in some runs and not in others.
const FLAGS = ['--expose-gc', '--no-allocation-site-pretenuring'];

/** One round, in fresh processes. Libraries take turns sample by sample, so a slow spell falls on all of them. */
async function round(samples) {
  const workers = [];
  for (const library of libraryNames) {
    workers.push({ library, ...(await startWorker(new URL('measure.js', import.meta.url), library, FLAGS)) });
  }
  for (const name of workers[0].greeting) {
    samples[name] ??= Object.fromEntries(libraryNames.map((library) => [library, []]));
    for (let i = 0; i <= SAMPLES; i++) {
      const checksums = new Set();
      for (const { library, ask } of workers) {
        const { ms, checksum } = await ask(i === 0 ? { build: name } : {});
        checksums.add(checksum);
        if (i > 0) samples[name][library].push(ms);
      }
      if (checksums.size > 1) throw new Error(`The libraries disagree on the result of "${name}".`);
    }
  }
  for (const { stop } of workers) stop();
}

export default async function run() {
  const samples = {};
  for (let i = 0; i < ROUNDS; i++) await round(samples);
  const cases = Object.keys(samples);
  const ratio = (library, name) => median(samples[name][library].map((ms, i) => ms / samples[name][BASELINE][i]));
  const mean = (library, names = cases) => geometricMean(names.map((name) => ratio(library, name)));
  const cell = (library, name) =>
    `${median(samples[name][library]).toFixed(2)} ms (${ratio(library, name).toFixed(2)})`;
  // A geometric mean can rest on a few lopsided cases, so it is also given without the two best and the two worst.
  const middle = (library) => cases.toSorted((a, b) => ratio(library, a) - ratio(library, b)).slice(2, -2);
  printTable(
    ['Case', ...libraryNames],
    [
      ...cases.map((name) => [name, ...libraryNames.map((library) => cell(library, name))]),
      ['Geometric mean', ...libraryNames.map((library) => mean(library).toFixed(2))],
      ['Without the 2 best and 2 worst', ...libraryNames.map((library) => mean(library, middle(library)).toFixed(2))],
    ],
  );
  setChart(
    `Time, relative to ${BASELINE}`,
    cases.map((name) => [name, ratio('haversack', name)]),
  );
  printTarget(`Time relative to ${BASELINE}`, mean('haversack'), { atMost: 1 });
}
