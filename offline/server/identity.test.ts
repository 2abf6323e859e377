import { expect, test } from 'vitest';
import { startServer } from '../testing/harness';
import { connect, create, failure, fileRef, mutation, update } from './testing/client';

const site = { id: 'a', name: 'Quay' };

test.each([
  ['POST', 'push'],
  ['POST', 'pull'],
  ['GET', 'events'],
  ['PUT', 'files/f'],
  ['GET', 'rest/sites'],
  ['DELETE', 'rest/sites/a'],
  ['GET', 'rest/sites/a/files/f'],
])('%s %s needs a session', async (method, path) => {
  expect(await connect(await startServer(), '').send(method, path)).toMatchObject(failure(401, 'unauthenticated'));
});

test('a session without a space is a server error, which tells the sender nothing', async () => {
  const errors: unknown[] = [];
  const server = await startServer({ authenticate: () => ({ user: 'ann' }), onError: (error) => errors.push(error) });
  const { body } = await connect(server).pull();
  expect(body).toEqual({ status: 500, code: 'sync/server-error', detail: 'The server failed. Try again later.' });
  expect(errors).toMatchObject([{ code: 'sync/bad-option' }]);
});

test('nothing of one space can be read or changed from another', async () => {
  const server = await startServer();
  const [ann, other] = [connect(server), connect(server, 'ann', 'other')];
  const record = { ...site, photo: fileRef('f', 3) };
  await ann.attach(create(record), 'abc');
  expect(await other.pullAll((await ann.pullAll()).cursor)).toMatchObject({ reset: true, records: [] });
  expect((await other.get('rest/sites')).body.total).toBe(0);
  for (const path of ['rest/sites/a', 'rest/sites/a/files/f']) expect((await other.get(path)).status).toBe(404);
  expect((await other.send('DELETE', 'rest/sites/a')).status).toBe(404);
  expect((await other.apply(update('a', 'name', 'Quay', 'X'))).results).toEqual([{ record: null, conflicts: [[]] }]);
  expect((await other.push(mutation(create(record)))).body).toMatchObject({ outcomes: [], upload: ['f'] });
  await other.attach(create(record), 'xyz');
  expect((await ann.get('rest/sites/a/files/f')).body).toBe('abc');
  expect((await ann.pullAll()).records).toEqual([['a', record]]);
});

test("a mutation's id neither replays nor blocks another user's", async () => {
  const server = await startServer();
  const { id } = await connect(server).apply(create({ id: 'a', name: '' }));
  for (const [user, space] of [
    ['bob', 'team'],
    ['ann', 'other'],
  ]) {
    const { body } = await connect(server, user, space).push({ id, edits: [create(site)] });
    expect(body.outcomes).toEqual([{ id, results: [{ record: site }] }]);
  }
});

test("a device with another user's or space's data is turned away", async () => {
  const ann = connect(await startServer());
  const message = { format: 1, mutations: [mutation(create(site))], collection: 'sites', version: 1 };
  for (const identity of [
    { user: 'bob', space: 'team' },
    { user: 'ann', space: 'other' },
  ]) {
    for (const path of ['push', 'pull']) {
      expect(await ann.send('POST', path, { ...message, identity })).toMatchObject(failure(403, 'wrong-identity'));
    }
  }
  expect((await ann.pull()).body).toMatchObject({ identity: { user: 'ann', space: 'team' }, records: [] });
});
