import { expect, test } from 'vitest';
import * as z from 'zod';
import { Site, startServer } from '../testing/harness';
import { connect, create, failure, mutation, refused } from './testing/client';

const site = { id: 's', name: 'Quay' };
const task = (id: string, siteId = 's') => create({ id, siteId }, 'tasks');

async function setUp(canWrite?: () => Promise<unknown>) {
  const errors: unknown[] = [];
  const hasSite = async ({ siteId }: any) => (await Promise.all([sites.get(siteId), sites.get(siteId)])).every(Boolean);
  const tasks = {
    schema: z.object({ id: z.string(), siteId: z.string() }),
    canRead: hasSite,
    canWrite: canWrite ?? hasSite,
  };
  const server = await startServer({
    collections: { sites: { schema: Site }, tasks },
    onError: (error) => errors.push(error),
  } as any);
  const sites = server.collection('team', 'sites');
  return { server, sites, errors, ann: connect(server) };
}

test('a hook sees the earlier mutations of its push', async () => {
  const { ann } = await setUp();
  const { body } = await ann.push(mutation(create(site)), mutation(task('t')), mutation(task('u', 'none')));
  expect(body.outcomes).toMatchObject([{}, { results: [{ record: { id: 't' } }] }, refused('forbidden')]);
});

test('a hook sees the earlier edits of its transaction', async () => {
  const { ann } = await setUp();
  expect((await ann.apply(create(site), task('t'), task('u'))).results).toHaveLength(3);
  expect((await ann.pullAll(null, 'tasks')).keys).toEqual(['t', 'u']);
  expect((await ann.pullAll()).keys).toEqual(['s']);
});

test('what a hook saw of a refused transaction is undone, and no more', async () => {
  const { ann } = await setUp();
  const { body } = await ann.push(
    mutation(create({ id: 'kept', name: 'X' })),
    mutation(create(site), task('t'), task('u', 'none')),
    mutation(task('v')),
    mutation(task('w', 'kept')),
  );
  expect(body.outcomes.map(({ refusal }: any) => refusal?.code)).toEqual([
    undefined,
    'sync/forbidden',
    'sync/forbidden',
    undefined,
  ]);
  expect((await ann.pullAll()).keys).toEqual(['kept']);
  expect((await ann.get('rest/tasks')).body.items).toEqual([{ id: 'w', siteId: 'kept' }]);
});

test('more pushes than connections, all reading in hooks, do not wait on each other', async () => {
  const { ann, sites } = await setUp();
  await sites.put(site);
  await Promise.all(Array.from({ length: 25 }, (_, n) => ann.apply(task(`t${n}`))));
  expect((await ann.pullAll(null, 'tasks')).keys).toHaveLength(25);
});

test('a hook that writes fails the push, which decides nothing', async () => {
  let writes = true;
  const { ann, sites, errors } = await setUp(async () => !writes || sites.put({ id: 'log', name: 'X' }));
  const sent = [mutation(create(site)), mutation(task('t'))];
  expect(await ann.push(...sent)).toMatchObject(failure(500, 'server-error'));
  expect(errors).toMatchObject([{ code: 'sync/nested-write' }]);
  expect(await sites.list()).toEqual([]);
  writes = false;
  await ann.push(...sent);
  expect((await ann.pullAll(null, 'tasks')).keys).toEqual(['t']);
});
