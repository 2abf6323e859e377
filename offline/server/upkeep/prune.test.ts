import { expect, test } from 'vitest';
import { sql } from '../../../testing/postgres.js';
import { eventually, newDatabase, startServer } from '../../testing/harness';
import { connect, create, fileRef, mutation, update } from '../testing/client';

test('old tombstones go, and only devices that missed them start anew', async () => {
  const server = await startServer();
  const [ann, sites] = [connect(server), server.collection('team', 'sites')];
  const created = mutation(create({ id: 'a', name: 'X' }), create({ id: 'b', name: 'X' }));
  await ann.push(created);
  const behind = (await ann.pullAll()).cursor;
  await sites.remove('a');
  const current = (await ann.pullAll(behind)).cursor;
  for (const options of [{}, { olderThanMs: Number.MAX_SAFE_INTEGER }, { olderThanMs: 0, space: 'other' }]) {
    expect(await server.prune(options)).toEqual({ tombstones: 0, files: 0 });
  }
  expect(await server.prune({ olderThanMs: 0 })).toEqual({ tombstones: 1, files: 0 });
  await ann.push(created);
  expect(await ann.pullAll(behind)).toMatchObject({ reset: true, keys: ['b'] });
  expect(await ann.pullAll(current)).toMatchObject({ reset: false, keys: [] });
  await expect(server.prune({ olderThanMs: -1 })).rejects.toMatchObject({ code: 'sync/bad-option' });
});

test('only attachments that no record holds go, and are asked for again', async () => {
  const server = await startServer();
  const ann = connect(server);
  for (const id of ['a', 'b']) await ann.attach(create({ id, name: 'X', photo: fileRef(id, 3) }), 'abc');
  await ann.apply(update('a', 'photo', fileRef('a', 3), undefined));
  expect(await server.prune({ olderThanMs: 0 })).toEqual({ tombstones: 0, files: 1 });
  expect((await ann.get('rest/sites/b/files/b')).body).toBe('abc');
  expect((await ann.push(mutation(update('a', 'photo', undefined, fileRef('a', 3))))).body.upload).toEqual(['a']);
});

test('old outcomes shrink to runs, and every resend is still answered with no second effect', async () => {
  const database = await newDatabase();
  const server = await startServer({ database });
  const [ann, sites] = [connect(server), server.collection('team', 'sites')];
  await sites.put({ id: 'a', name: 'X', count: 0 });
  const adding = (number: number) => ({
    id: `tab:${number}`,
    edits: [{ ...update('a', 'count', 0, 1), increments: [{ path: ['count'], by: 1 }] }],
  });
  const refusal = { id: 'tab:101', edits: [update('a', 'name', 'X', '')] };
  const sent = Array.from({ length: 200 }, (_, at) => adding(at + 1)).filter(
    ({ id }) => id !== 'tab:50' && id !== refusal.id,
  );
  for (const some of [sent.slice(0, 20), [...sent.slice(20), refusal]]) {
    await ann.push(...some);
    await server.prune({ olderThanMs: 0 });
  }
  const rows = await sql(
    database,
    'SELECT (SELECT count(*)::int FROM haversack_outcomes) AS outcomes, count(*)::int AS runs FROM haversack_runs',
  );
  expect(rows).toEqual([{ outcomes: 1, runs: 3 }]);
  const { outcomes } = (await ann.push(...sent, refusal)).body;
  expect([outcomes[0].results[0].record.count, outcomes.at(-1).refusal.code]).toEqual([198, 'sync/invalid']);
  expect((await ann.push({ ...adding(201), folds: ['tab:199,200'] })).body.outcomes[0].refusal.code).toBe(
    'sync/conflict',
  );
  await ann.push(adding(50));
  await connect(server, 'bob').push(adding(1));
  expect((await sites.get('a')).count).toBe(200);
});

test('the server prunes without being asked, unless it is told not to', async () => {
  const tombstones = async (database: string) =>
    (await sql(database, 'SELECT FROM haversack_records WHERE data IS NULL')).length;
  const [idle, tidy] = [await newDatabase(), await newDatabase()];
  for (const [database, prune] of [
    [idle, false],
    [tidy, { olderThanMs: 0, everyMs: 50 }],
  ] as const) {
    const sites = (await startServer({ database, prune })).collection('team', 'sites');
    await sites.put({ id: 'a', name: 'X' });
    await sites.remove('a');
  }
  await eventually(async () => expect(await tombstones(tidy)).toBe(0));
  expect(await tombstones(idle)).toBe(1);
});
