// `npm run simulate -- --model` runs more seeds, and replays one with a trace.
import { expect, test, vi } from 'vitest';
import { MODEL_FAULTS } from '../testing/simulation/model/faults';
import { run, seedsFrom } from '../testing/simulation/run';

vi.setConfig({ testTimeout: 300_000 });

const MODEL = { model: true, postgres: process.env.TEST_POSTGRES_URL };

test('no reference dangles, no value is repeated, no record leaves its scope, and devices converge', async () => {
  const results = await run({ ...MODEL, seeds: seedsFrom(1, 10) });
  expect(results.flatMap(({ seed, faults }) => faults.map((fault) => `Seed ${seed}: ${fault}`))).toEqual([]);
  for (const event of ['keys assigned', 'lost replies', 'refused with sync/invalid', 'refused with sync/forbidden'])
    expect(results.filter(({ totals }) => totals[event])).not.toEqual([]);
});

test.each(Object.entries(MODEL_FAULTS))('the audit notices when %s', async (fault, { finding }) => {
  const last = (await run({ ...MODEL, seeds: seedsFrom(1, 100), fault, until: finding })).at(-1)!;
  expect(last.faults).toContainEqual(expect.stringMatching(finding));
});
