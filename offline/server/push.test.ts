import { expect, test } from 'vitest';
import * as z from 'zod';
import { newDatabase, Site, startServer } from '../testing/harness';
import { connect, create, failure, mutation, refused, remove, update } from './testing/client';

const site = { id: 'a', name: 'Quay', count: 0 };

test('a resend has no second effect, and is answered with the record as it is now', async () => {
  const ann = connect(await startServer());
  const sent = mutation(update('a', 'count', 0, 1));
  await ann.apply(create(site));
  await Promise.all([ann.push(sent, sent), ann.push(sent)]);
  await ann.apply(update('a', 'count', 1, 0));
  expect((await ann.push(sent)).body.outcomes).toEqual([{ id: sent.id, results: [{ record: site }] }]);
});

test('different fields merge; the same field, or an edit against a deletion, conflicts', async () => {
  const ann = connect(await startServer());
  await ann.apply(create(site));
  await ann.apply(update('a', 'name', 'Quay', 'Dock'));
  const record = { id: 'a', name: 'Dock', count: 1 };
  expect((await ann.apply(update('a', 'count', 0, 1))).results).toEqual([{ record }]);
  expect((await ann.apply(update('a', 'name', 'Quay', 'Pier'))).results).toEqual([{ record, conflicts: [['name']] }]);
  expect((await ann.apply(remove(site))).results).toEqual([{ record, conflicts: [[]] }]);
  expect((await ann.apply(remove(record))).results).toEqual([{ record: null }]);
  expect((await ann.apply(update('a', 'count', 1, 2))).results).toEqual([{ record: null, conflicts: [[]] }]);
});

test('a transaction is applied whole or not at all', async () => {
  const ann = connect(await startServer());
  expect(await ann.apply(create(site), create({ id: 'b', name: '' }))).toMatchObject(refused('invalid'));
  expect(await ann.apply(create(site), update('b', 'count', 0, 1))).toMatchObject(refused('conflict'));
  expect(await ann.apply(create(site), create(site, 'nothing'))).toMatchObject(refused('unknown-collection'));
  expect((await ann.pullAll()).records).toEqual([]);
});

test('the schema refuses by field; independent edits go on, and the reply stops before a dependent one', async () => {
  const ann = connect(await startServer());
  const edits = [create({ id: 'b', name: '' }), create(site), update('b', 'name', '', 'Shed')];
  const { body } = await ann.push(...edits.map((edit) => mutation(edit)));
  expect(body.outcomes).toMatchObject([
    { refusal: { errors: { name: [expect.any(String)] } } },
    { results: [{ record: site }] },
  ]);
});

test('what the schema changes is stored and reported', async () => {
  const schema = z.object({ id: z.string(), name: z.string().trim() });
  const ann = connect(await startServer({ collections: { sites: { schema } } }));
  expect((await ann.apply(create({ id: 'a', name: ' Q ' }))).results).toEqual([
    { record: { id: 'a', name: 'Q' }, adjusted: [{ path: ['name'], from: ' Q ', to: 'Q' }] },
  ]);
});

test('a key cannot change, or be one that a URL drops', async () => {
  const ann = connect(await startServer());
  await ann.apply(create(site));
  for (const edit of [update('a', 'id', 'a', 'b'), create({ ...site, id: '.' }), create({ ...site, id: '..' })]) {
    expect((await ann.apply(edit)).refusal).toMatchObject({
      code: 'sync/invalid',
      errors: { id: [expect.any(String)] },
    });
  }
});

test('edits of another version wait, and are applied once the server has caught up', async () => {
  const database = await newDatabase();
  const at = async (version: number) =>
    connect(await startServer({ database, collections: { sites: { schema: Site, version } } }));
  const old = await at(1);
  const newer = mutation({ ...create({ id: 'b', name: 'X' }), version: 2 });
  expect((await old.push(mutation(create(site)), newer)).body.outcomes).toHaveLength(1);
  expect(await old.push(newer)).toMatchObject(failure(409, 'version'));
  expect(await old.pull(null, 'sites', 2)).toMatchObject(failure(409, 'version'));
  expect((await (await at(2)).push(newer)).body.outcomes).toMatchObject([{ results: [{ record: { id: 'b' } }] }]);
});

test("a malformed message is the sender's fault", async () => {
  const ann = connect(await startServer());
  expect(await ann.send('POST', 'push', { format: 2, mutations: [] })).toMatchObject(failure(409, 'format'));
  for (const body of ['', '{', '[]', '{"format":1}']) {
    for (const path of ['push', 'pull'])
      expect(await ann.send('POST', path, body)).toMatchObject(failure(400, 'bad-request'));
  }
  for (const edit of [{}, create({ id: 'a\0' }), { ...create(site), record: { $set: [] } }]) {
    expect(await ann.push(mutation(edit))).toMatchObject(failure(400, 'bad-request'));
  }
  for (const visited of [{ $date: 'never' }, { $what: 1 }, { $bigint: 'x' }, { $file: 1 }]) {
    expect(await ann.push(mutation(create({ ...site, visited })))).toMatchObject(failure(422, 'invalid'));
  }
});
