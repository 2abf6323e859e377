import { createSyncServer } from 'haversack/offline/server';
import { expect, test } from 'vitest';
import { sql } from '../../testing/postgres.js';
import { authenticate, newDatabase, Site, startServer } from '../testing/harness';
import { connect, create, failure } from './testing/client';

const collections = { sites: { schema: Site } };

test.each([
  { authenticate: undefined },
  { collections: { sites: {} } },
  { limits: { nesting: 49 } },
  { limits: { bodyBytes: 0 } },
  { database: 'mysql://127.0.0.1/app' },
  { database: '' },
  { database: {} },
  { pool: { max: 2 } },
  { prune: { everyMs: 0 } },
  { limits: { spaceBytes: Number.NaN } },
  { origins: ['*'] },
  { origins: ['null'] },
  { origins: ['https://app.example/'] },
  { origins: 'https://app.example' },
])('the option %o is refused', async (option) => {
  await expect(createSyncServer({ collections, authenticate, ...option } as any)).rejects.toMatchObject({
    code: 'sync/bad-option',
  });
});

test('several servers start together on an empty database', async () => {
  const database = await newDatabase();
  const servers = await Promise.all([1, 2, 3, 4, 5].map(() => startServer({ database })));
  await Promise.all(servers.map((server, id) => connect(server).apply(create({ id: `${id}`, name: 'X' }))));
  expect(await servers[0]?.collection('team', 'sites').list()).toHaveLength(5);
  expect(await sql(database, 'SELECT format FROM haversack_format')).toEqual([{ format: 6 }]);
});

test('tables of a newer format are refused', async () => {
  const database = await newDatabase();
  await startServer({ database });
  await sql(database, 'INSERT INTO haversack_format VALUES (99)');
  await expect(startServer({ database })).rejects.toMatchObject({ code: 'sync/newer-data' });
});

test('basePath moves every route', async () => {
  const ann = connect(await startServer({ basePath: '/sync/v1/' }));
  expect([(await ann.get('v1/rest/sites')).status, (await ann.get('rest/sites')).status]).toEqual([200, 404]);
});

test('closing finishes the requests under way and turns new ones away', async () => {
  const server = await startServer();
  const underWay = connect(server).apply(create({ id: 'a', name: 'X' }));
  const closed = server.close();
  expect(await connect(server).pull()).toMatchObject(failure(503, 'closed'));
  expect(await underWay).toHaveProperty('results');
  await closed;
});
