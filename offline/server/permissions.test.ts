import { expect, test } from 'vitest';
import { Site, startServer } from '../testing/harness';
import { connect, create, failure, fileRef, mutation, refused, remove, update } from './testing/client';

const secret = { id: 'secret', name: 'Vault', owner: 'ann', photo: fileRef('f', 3) };
const isOwn = (site: Site, { user }: { user: string }) => site.owner === user;

async function setUp(rules: object) {
  const server = await startServer({ collections: { sites: { schema: Site, ...rules } } });
  const [ann, bob] = [connect(server), connect(server, 'bob')];
  await ann.attach(create(secret), 'abc');
  return { server, ann, bob, sites: server.collection('team', 'sites') };
}

test('a hidden record is not pulled, listed, counted, read or downloaded', async () => {
  const { ann, bob } = await setUp({ canRead: async (site: Site, session: any) => isOwn(site, session) });
  const { body } = await bob.pull();
  expect(body.records).toEqual([]);
  expect(body).not.toHaveProperty('remaining');
  expect((await bob.get('rest/sites?q=vault')).body).toMatchObject({ items: [], total: 0 });
  for (const path of ['rest/sites/secret', 'rest/sites/secret/files/f']) {
    expect(await bob.get(path)).toMatchObject(failure(404, 'not-found'));
    expect((await ann.get(path)).status).toBe(200);
  }
});

test('a hidden record cannot be changed, and no conflict gives it away', async () => {
  const { ann, bob } = await setUp({ canRead: isOwn });
  const own = { id: 'secret', name: 'Mine', owner: 'bob' };
  for (const edit of [
    create(own),
    update('secret', 'name', 'guess', 'X'),
    update('secret', 'owner', 'ann', 'bob'),
    remove(own),
  ]) {
    const outcome = await bob.apply(edit);
    expect(outcome).toMatchObject(refused('forbidden'));
    expect(JSON.stringify(outcome)).not.toContain('Vault');
  }
  for (const method of ['PATCH', 'PUT', 'DELETE']) {
    expect((await bob.send(method, 'rest/sites/secret', own, { 'if-match': '"9"' })).status).toBe(404);
  }
  expect((await bob.send('POST', 'rest/sites', own)).status).toBe(403);
  expect((await ann.pullAll()).records).toEqual([['secret', secret]]);
});

test('a resend shows only what the user may read now, whatever edits it names', async () => {
  const { bob, sites } = await setUp({ canRead: isOwn });
  const sent = mutation(create({ id: 'b', name: 'Shed', owner: 'bob' }));
  await bob.push(sent);
  await sites.update('b', { owner: 'ann' });
  for (const again of [sent, { ...sent, edits: [update('secret', 'name', 'a', 'b')] }]) {
    expect((await bob.push(again)).body.outcomes).toEqual([{ id: sent.id, results: [{ record: null }] }]);
  }
});

test('only those who had a record hear that it has gone', async () => {
  const { ann, bob, sites } = await setUp({ canRead: isOwn });
  const [annAt, bobAt] = [(await ann.pullAll()).cursor, (await bob.pullAll()).cursor];
  await bob.apply(create({ id: 'b', name: 'Shed', owner: 'bob' }));
  await sites.update('b', { owner: 'nobody' });
  await sites.remove('secret');
  expect((await ann.pullAll(annAt)).records).toEqual([['secret', null]]);
  expect((await bob.pullAll(bobAt)).records).toEqual([['b', null]]);
});

test('a write that hides its record is answered without it', async () => {
  const { ann } = await setUp({ canRead: isOwn });
  expect(await ann.send('PATCH', 'rest/sites/secret', { owner: 'bob' })).toMatchObject({ status: 204, body: '' });
  expect(await ann.send('POST', 'rest/sites', { name: 'X', owner: 'bob' })).toMatchObject({ status: 201, body: '' });
});

test('a list is paged over the readable records', async () => {
  const { bob, sites } = await setUp({ canRead: isOwn });
  await sites.putMany([1, 2, 3, 4, 5].map((n) => ({ id: `${n}`, name: 'X', owner: n % 2 ? 'bob' : 'ann' })));
  expect((await bob.get('rest/sites?sort=-id&pageSize=2&page=2')).body).toMatchObject({
    items: [{ id: '1' }],
    total: 3,
  });
});

test('a new view starts the collection anew', async () => {
  const { server, bob } = await setUp({ canRead: (_: Site, { view }: any) => view === 'admin' });
  const promoted = connect(server, 'bob', 'team', { 'x-view': 'admin' });
  expect(await promoted.pullAll((await bob.pullAll()).cursor)).toMatchObject({ reset: true, keys: ['secret'] });
});

test('canWrite judges the stored record and the new one, on every path', async () => {
  const { ann, bob } = await setUp({ canWrite: isOwn });
  const forged = { id: 'b', name: 'X', owner: 'ann' };
  const edits = [
    create(forged),
    update('secret', 'owner', 'ann', 'bob'),
    update('secret', 'name', 'stale', 'X'),
    remove(secret),
  ];
  for (const edit of edits) expect(await bob.apply(edit)).toMatchObject(refused('forbidden'));
  expect(await ann.apply(update('secret', 'owner', 'ann', 'bob'))).toMatchObject(refused('forbidden'));
  expect(await bob.send('POST', 'rest/sites', forged)).toMatchObject(failure(403, 'forbidden'));
  for (const method of ['PATCH', 'PUT', 'DELETE']) {
    expect((await bob.send(method, 'rest/sites/secret', { name: 'X', owner: 'bob' })).status).toBe(403);
  }
  expect((await bob.push(mutation(create({ ...forged, photo: fileRef('g', 3) })))).body.upload).toEqual([]);
  expect(await bob.send('PUT', 'files/g', 'abc')).toMatchObject(failure(403, 'forbidden'));
  expect((await bob.pullAll()).records).toEqual([['secret', secret]]);
});

test("knowing a hidden attachment's id is not enough to read or replace it", async () => {
  const { ann, bob } = await setUp({ canRead: isOwn });
  const own = { id: 'b', name: 'Shed', owner: 'bob' };
  expect((await bob.send('POST', 'rest/sites', { ...own, photo: secret.photo })).status).toBe(422);
  expect(await bob.attach(create({ ...own, photo: secret.photo }), 'xyz')).toBeUndefined();
  await bob.apply(create(own));
  expect((await bob.get('rest/sites/b/files/f')).status).toBe(404);
  expect((await ann.get('rest/sites/secret/files/f')).body).toBe('abc');
});
