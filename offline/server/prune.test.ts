import { expect, test } from 'vitest';
import { startServer } from '../testing/harness';
import { connect, create, fileRef, mutation, update } from './testing/client';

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
