import { expect, test } from 'vitest';
import { sql } from '../../testing/postgres.js';
import { newDatabase, startServer } from '../testing/harness';
import { connect, create } from './testing/client';

const CHANGED = 'data: changed\n\n';
const site = { id: 'a', name: 'Quay' };

test("a write on one server reaches its space's streams on another, and no others", async () => {
  const database = await newDatabase();
  const [one, two] = [await startServer({ database }), await startServer({ database })];
  const [team, other] = [await connect(two).watch(), await connect(two, 'ann', 'other').watch()];
  expect([await team(), await other()]).toEqual([CHANGED, CHANGED]);
  await connect(one).apply(create(site));
  expect(await team()).toBe(CHANGED);
  await two.close();
  expect([await team(), await other()]).toEqual([undefined, undefined]);
});

test('after the database drops every connection, devices are told to pull and events go on', async () => {
  const database = await newDatabase();
  const ann = connect(await startServer({ database }));
  const next = await ann.watch();
  await next();
  await sql(
    database,
    'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
  );
  expect(await next()).toBe(CHANGED);
  await ann.apply(create(site));
  expect(await next()).toBe(CHANGED);
});
