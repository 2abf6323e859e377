import { expect, test } from 'vitest';
import * as z from 'zod';
import { Site, startServer } from '../testing/harness';
import { connect } from './testing/client';

test('server code is bound by the schema and not by permissions', async () => {
  const server = await startServer({
    collections: { sites: { schema: Site, canRead: () => false, canWrite: () => false } },
  });
  const sites = server.collection('team', 'sites');
  const visited = new Date(0);
  await sites.put({ id: 'b', name: 'Quay', city: 'Oslo', visited });
  await sites.putMany([
    { id: 'a', name: 'First' },
    { id: 'a', name: 'Last' },
  ]);
  await expect(sites.putMany([{ id: 'c', name: 'X' }, { id: 'd' }])).rejects.toMatchObject({ code: 'sync/invalid' });
  await expect(sites.update('c', { name: 'X' })).rejects.toMatchObject({ code: 'sync/not-found' });
  await sites.update('b', { city: undefined });
  expect(await sites.list()).toStrictEqual([
    { id: 'a', name: 'Last' },
    { id: 'b', name: 'Quay', visited },
  ]);
  await sites.remove('a');
  expect(await sites.get('a')).toBeUndefined();
  expect(() => server.collection('team', 'nothing')).toThrow('no collection');
  expect(() => server.collection('', 'sites')).toThrow('A space');
});

test('a key may be a number in another field, and writing what is there makes no change', async () => {
  const server = await startServer({
    collections: { sites: { schema: z.object({ no: z.number() }), keyField: 'no' } },
  });
  await server.collection('team', 'sites').put({ no: 7 });
  const { records, cursor } = await connect(server).pullAll();
  expect(records).toEqual([['7', { no: 7 }]]);
  await server.collection('team', 'sites').put({ no: 7 });
  expect((await connect(server).pullAll(cursor)).records).toEqual([]);
});

test('a record brings its attachment to another space, or back after pruning', async () => {
  const server = await startServer();
  const [team, other] = [server.collection('team', 'sites'), server.collection('other', 'sites')];
  await team.put({ id: 'a', name: 'Quay', photo: new File(['abc'], 'a.png') });
  const record = await team.get('a');
  await other.put(record);
  await team.remove('a');
  await server.prune({ olderThanMs: 0 });
  const { photo } = await other.get('a');
  expect([photo.name, await photo.text()]).toEqual(['a.png', 'abc']);
  await expect(team.put(record)).rejects.toMatchObject({ code: 'sync/not-found' });
  await team.put(await other.get('a'));
  expect(await (await team.get('a')).photo.text()).toBe('abc');
});
