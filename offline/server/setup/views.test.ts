import { getSetupSql } from 'haversack/offline/server';
import pg from 'pg';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { sql } from '../../../testing/postgres.js';
import { newDatabase, startServer } from '../../testing/harness';

const Visit = z.object({
  id: z.string(),
  at: z.date(),
  due: z.iso.datetime({ offset: true }),
  day: z.iso.date(),
  price: z.number().nullable(),
  big: z.bigint(),
  done: z.boolean().optional(),
  kind: z.enum(['a', 'b']),
  address: z.object({ city: z.string() }),
  tags: z.array(z.string()),
  'o"d\'d $do$': z.string().optional(),
});

test('each collection has a view with typed columns, which follows its schema', async () => {
  const [database, errors] = [await newDatabase(), [] as unknown[]];
  const start = (schema: z.ZodType) =>
    startServer({
      database,
      collections: { visits: { schema }, records: { schema } },
      onError: (error) => errors.push(error),
    });
  const visits = (await start(Visit)).collection('team', 'visits');
  const at = new Date('2024-03-05T09:00:00Z');
  const visit = {
    id: 'v',
    at,
    due: '2024-03-05T11:00:00+02:00',
    day: '2024-03-05',
    price: 0.1,
    big: 2n ** 70n,
    kind: 'a',
  };
  await visits.putMany(
    ['v', 'gone'].map((id) => ({
      ...visit,
      id,
      done: true,
      address: { city: 'Oslo' },
      tags: ['x'],
      'o"d\'d $do$': 'odd',
    })),
  );
  await visits.remove('gone');
  const query = `SELECT _space, id, at, due, (day + 1)::text AS day, price * 3 AS price, big + 1 AS big, NOT done AS open, kind, address_city, tags, "o""d'd $do$" AS odd FROM haversack_view_visits`;
  expect(await sql(database, query)).toEqual([
    {
      _space: 'team',
      id: 'v',
      at,
      due: at,
      day: '2024-03-06',
      price: '0.3',
      big: String(2n ** 70n + 1n),
      open: false,
      kind: 'a',
      address_city: 'Oslo',
      tags: ['x'],
      odd: 'odd',
    },
  ]);
  await start(z.object({ id: z.string(), kind: z.number(), day: z.boolean() }));
  expect([errors, await sql(database, 'SELECT id, kind, day FROM haversack_view_visits')]).toEqual([
    [],
    [{ id: 'v', kind: null, day: null }],
  ]);
});

test('a report that reads a view, or a view that rests on it, holds up neither a start nor the setup', async () => {
  const [database, errors] = [await newDatabase(), [] as Error[]];
  const collections = (more: object) => ({ visits: { schema: z.object({ ...more, id: z.string() }) } });
  const start = (more: object) =>
    startServer({ database, collections: collections(more), onError: (error) => errors.push(error as Error) });
  await start({});
  const report = new pg.Client(database);
  await report.connect();
  await report.query('BEGIN; SELECT FROM haversack_view_visits');
  await start({ kind: z.string() });
  await report.query('CREATE VIEW mine AS SELECT id FROM haversack_view_visits; COMMIT');
  await report.end();
  await sql(database, getSetupSql({ collections: collections({ kind: z.string() }) }));
  await start({ kind: z.string() });
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/haversack_view_visits.*lock timeout/),
    expect.stringMatching(/haversack_view_visits.*depend/),
  ]);
});

test('fields whose columns would have one name each get their own', async () => {
  const database = await newDatabase();
  const schema = z.object({ id: z.string(), a_b: z.string(), a: z.object({ b: z.string() }) });
  const server = await startServer({ database, collections: { visits: { schema } } });
  await server.collection('team', 'visits').put({ id: 'v', a_b: '\uf8ff one', a: { b: 'two' } });
  expect(await sql(database, 'SELECT a_b, "a.b" FROM haversack_view_visits')).toEqual([
    { a_b: '\uf8ff one', 'a.b': 'two' },
  ]);
});
