import { expect, test } from 'vitest';
import { sql } from '../../testing/postgres.js';
import { newDatabase, startServer } from '../testing/harness';
import { connect, create } from './testing/client';

const records = (...ids: string[]) => ids.map((id) => ({ id, name: 'Quay' }));

test('pages resume on any server, and take in what changed meanwhile', async () => {
  const options = { database: await newDatabase(), limits: { pageRecords: 2 } };
  const [one, two] = [await startServer(options), await startServer(options)];
  const sites = one.collection('team', 'sites');
  await sites.putMany(records('a', 'b', 'c', 'd', 'e'));
  const first = (await connect(one).pull()).body;
  expect(first).toMatchObject({
    records: [
      ['a', {}],
      ['b', {}],
    ],
    reset: true,
    more: true,
    remaining: 3,
  });
  await sites.update('a', { name: 'Dock' });
  await sites.remove('b');
  const rest = await connect(two).pullAll(first.cursor);
  expect(rest).toMatchObject({ reset: false, keys: ['c', 'd', 'e', 'a', 'b'] });
  expect(rest.records.slice(3)).toEqual([
    ['a', { id: 'a', name: 'Dock' }],
    ['b', null],
  ]);
  expect(await connect(one).pullAll(rest.cursor)).toMatchObject({ reset: false, records: [] });
  expect((await connect(one).pullAll()).keys).toEqual(['c', 'd', 'e', 'a']);
});

test('large records make short pages', async () => {
  const server = await startServer();
  await server.collection('team', 'sites').putMany([...'abcdefg'].map((id) => ({ id, name: 'x'.repeat(250_000) })));
  expect((await connect(server).pullAll()).pages.map((page) => page.records.length)).toEqual([5, 2]);
});

test('a cursor that means nothing, or is of a history that was rolled back, starts anew', async () => {
  const database = await newDatabase();
  const before = await startServer({ database });
  await before.collection('team', 'sites').putMany(records('a'));
  await before.close();
  const backup = await newDatabase(database);
  const live = await startServer({ database });
  await live.collection('team', 'sites').putMany(records('lost'));
  const { cursor } = await connect(live).pullAll();
  const restored = await startServer({ database: backup });
  const ann = connect(restored);
  expect(await ann.pullAll(cursor)).toMatchObject({ reset: true, keys: ['a'] });
  await restored.collection('team', 'sites').putMany(records('b'));
  for (const each of [cursor, 'nonsense'])
    expect(await ann.pullAll(each)).toMatchObject({ reset: true, keys: ['a', 'b'] });
});

test('new commit tokens make every device start anew, once', async () => {
  const database = await newDatabase();
  const ann = connect(await startServer({ database }));
  await ann.apply(create({ id: 'a', name: 'Quay' }));
  const { cursor } = await ann.pullAll();
  await sql(database, 'UPDATE haversack_commits SET token = md5(random()::text)');
  const again = await ann.pullAll(cursor);
  expect([again.reset, (await ann.pullAll(again.cursor)).reset]).toEqual([true, false]);
});
