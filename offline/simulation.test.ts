// `npm run simulate` runs more seeds, and replays one with a trace.
import { expect, test, vi } from 'vitest';
import { FAULTS } from './testing/simulation/faults';
import { run, seedsFrom } from './testing/simulation/run';

vi.setConfig({ testTimeout: 300_000 });

test('nothing that people type is lost or applied twice, and devices converge', async () => {
  const results = await run({ seeds: seedsFrom(1, 80) });
  expect(results).toHaveLength(80);
  expect(results.flatMap(({ seed, faults }) => faults.map((fault) => `Seed ${seed}: ${fault}`))).toEqual([]);
});

test('an increment counts once, though a deleted record comes back with it after a restore', async () => {
  expect(await run({ seeds: [22_539] })).toMatchObject([{ faults: [] }]);
});

test('a page that was read for other devices before a restore is not given out after it', async () => {
  expect(await run({ seeds: [300_002] })).toMatchObject([{ faults: [] }]);
});

test('on PostgreSQL, a seed runs exactly as it does in memory', async () => {
  const job = { seeds: seedsFrom(1, 8), trace: true };
  const results = await run({ ...job, postgres: process.env.TEST_POSTGRES_URL });
  expect(results).toEqual(await run(job));
  expect(results.flatMap(({ faults }) => faults)).toEqual([]);
  expect(results.some(({ totals }) => totals.restores)).toBe(true);
  expect(results.some(({ trace }) => trace.some((line) => line.includes('/sync/files/')))).toBe(true);
});

test.each(Object.entries(FAULTS))('the audit notices when %s', async (fault, { finding }) => {
  const last = (await run({ seeds: seedsFrom(1, 500), fault, until: finding })).at(-1)!;
  expect(last.faults).toContainEqual(expect.stringMatching(finding));
  expect(await run({ seeds: [last.seed], fault, isControl: true })).toMatchObject([{ faults: [] }]);
});
