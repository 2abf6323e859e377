import { createMemoryHistory, createRouter, withHistory } from '../../dist/router/index.js';
import { printTable, printTarget } from '../lib/report.js';
import { median } from '../lib/stats.js';

const SIZES = [100, 1000];
const NAVIGATIONS = 2000;

/** Goes through every kind of route in turn, all over the table. Gives the microseconds for a navigation. */
function createVisitor(size) {
  const sections = size / 4;
  const routes = Array.from({ length: sections }, (_, at) => ({
    path: `/section${at}`,
    children: [{ path: '' }, { path: 'new' }, { path: ':id' }, { path: ':id/files/*rest' }],
  }));
  const router = withHistory(createMemoryHistory(), () => createRouter({ routes, history: 'memory' }));
  const tails = ['', '/new', '/17', '/17/files/a/b'];
  return async () => {
    const start = performance.now();
    for (let at = 0; at < NAVIGATIONS; at++) {
      await router.navigate(`/section${(at * 7) % sections}${tails[at % 4]}`, { replace: true });
      if (router.route().error) throw router.route().error;
    }
    return ((performance.now() - start) * 1000) / NAVIGATIONS;
  };
}

export default async function run() {
  const cases = SIZES.map((size) => ({ size, visit: createVisitor(size), samples: [] }));
  for (let sample = -3; sample < 15; sample++) {
    for (const { visit, samples } of cases) {
      const cost = await visit();
      if (sample >= 0) samples.push(cost);
    }
  }
  printTable(
    ['Routes', 'A navigation'],
    cases.map(({ size, samples }) => [size, `${median(samples).toFixed(1)} µs`]),
  );
  printTarget('1,000 routes to 100', median(cases[1].samples.map((cost, at) => cost / cases[0].samples[at])), {
    atMost: 1.1,
  });
}
