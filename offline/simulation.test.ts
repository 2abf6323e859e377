// SIMULATION_SEEDS=500 runs that many seeds. SIMULATION_FIRST_SEED says where they start.
import { expect, test } from 'vitest';
import { sql } from '../testing/postgres.js';
import { createLoggedDatabase } from './testing/simulation/backend';
import { simulate } from './testing/simulation/schedule';

const count = Number(process.env.SIMULATION_SEEDS ?? 6);
const first = Number(process.env.SIMULATION_FIRST_SEED ?? 1);
const seeds = Array.from({ length: count }, (_, at) => first + at);

let database: string | undefined;

test.each(seeds)('seed %i: devices converge, and each edit is applied once or shown', async (seed) => {
  database ??= await createLoggedDatabase();
  const hint = `Run it again with SIMULATION_FIRST_SEED=${seed} SIMULATION_SEEDS=1`;
  expect(await simulate(database, seed), hint).toEqual([]);
});

test('the simulation fails when the server cannot remember which mutations it has applied', async () => {
  const forgetful = await createLoggedDatabase();
  await sql(forgetful, 'CREATE RULE forget AS ON INSERT TO haversack_outcomes DO INSTEAD NOTHING');
  let repeats: string[] = [];
  for (let seed = 1; seed <= 20 && repeats.length === 0; seed++)
    repeats = (await simulate(forgetful, seed)).filter((fault) => fault.startsWith('Applied more than once'));
  expect(repeats).not.toEqual([]);
});
