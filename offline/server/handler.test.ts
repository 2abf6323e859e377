// What the server does for those who run it: limits on users and spaces, health, and reports.
import { setTimeout as sleep } from 'node:timers/promises';
import type { RequestReport } from 'haversack/offline/server';
import { expect, test } from 'vitest';
import { createDevice, Site, startServer } from '../testing/harness';
import { connect, create, failure, fileRef, mutation, update } from './testing/client';

const site = (id: string, name = 'Quay') => ({ id, name });

test('a user past the rate limit is told when to come back, and others are served', async () => {
  const server = await startServer({ limits: { requestsPerMinute: 3 } });
  const ann = connect(server);
  for (const _ of [1, 2, 3]) expect((await ann.pull()).status).toBe(200);
  const reply = await ann.pull();
  expect([reply, Number(reply.headers.get('retry-after')) <= 20]).toMatchObject([failure(429, 'rate-limit'), true]);
  expect(Number(reply.headers.get('retry-after'))).toBeGreaterThan(0);
  expect([(await connect(server, 'bob').pull()).status, (await ann.get('health')).body]).toEqual([
    200,
    { status: 'ok' },
  ]);
});

test('a request that takes too long is answered, a write that had not begun never does, and a slow body does not count', async () => {
  let release = () => {};
  const held = new Promise<boolean>((resolve) => (release = () => resolve(true)));
  let hasBegun = () => {};
  const begun = new Promise<void>((resolve) => (hasBegun = resolve));
  const canWrite = ({ id }: Site) => id !== 'slow' || Promise.resolve(hasBegun()).then(() => held);
  const server = await startServer({ collections: { sites: { schema: Site, canWrite } }, limits: { requestMs: 1500 } });
  const ann = connect(server);
  const slow = ann.push(mutation(create(site('slow'))));
  await begun;
  const late = new ReadableStream({
    async pull(controller) {
      await held;
      await sleep(100);
      controller.enqueue(Buffer.from(JSON.stringify(site('trickled'))));
      controller.close();
    },
  });
  const trickling = ann.raw('POST', 'rest/sites', late);
  expect([await ann.send('POST', 'rest/sites', site('queued')), await slow]).toMatchObject(
    Array(2).fill(failure(503, 'timeout')),
  );
  release();
  expect((await trickling).status).toBe(201);
  expect((await server.collection('team', 'sites').list()).map(({ id }) => id)).toEqual(['slow', 'trickled']);
});

test("an edit past the space's quota waits on its device, and goes once there is room", async () => {
  const server = await startServer({ limits: { spaceBytes: 1000 } });
  const ann = connect(server);
  await ann.attach(create({ ...site('photo'), photo: fileRef('f', 700) }), 'x'.repeat(700));
  expect(await ann.push(mutation(update('photo', 'photo', fileRef('f', 700), fileRef('g', 1000))))).toMatchObject(
    failure(507, 'quota'),
  );
  await server.prune();
  expect(await ann.send('POST', 'rest/sites', site('big', 'x'.repeat(300)))).toMatchObject(failure(507, 'quota'));
  expect((await connect(server, 'ann', 'other').send('POST', 'rest/sites', site('big', 'x'.repeat(300)))).status).toBe(
    201,
  );
  const sites = createDevice(server).tab().open();
  await sites.putMany([site('small'), site('big', 'x'.repeat(300))]);
  await expect(sites.sync()).rejects.toMatchObject({ code: 'sync/quota' });
  expect([sites.statusOf('small'), sites.queued()]).toMatchObject([
    'synced',
    [{ key: 'big', waits: { message: expect.stringContaining('1000 bytes') } }],
  ]);
  await sites.remove('photo');
  await sites.sync().catch(() => sites.sync());
  expect(sites.statusOf('big')).toBe('synced');
});

test('each request is reported with its kind, time and outcome, and a report that throws fails none', async () => {
  const [reports, errors]: [RequestReport[], unknown[]] = [[], []];
  const onRequest = (report: RequestReport) => {
    if (reports.push(report) === 1) throw new Error('A bug');
  };
  const server = await startServer({ onRequest, onError: (error) => errors.push(error) });
  const ann = connect(server);
  const before = Date.now();
  expect((await ann.push(mutation(create(site('a'))), mutation(create(site('b', ''))))).status).toBe(200);
  await ann.get('rest/sites/none');
  await connect(server, '').pull();
  await connect(server, '').get('health');
  await ann.get('rest/sites/a/files/f');
  expect(reports).toMatchObject([
    { kind: 'push', status: 200, user: 'ann', space: 'team', mutations: { applied: 1, conflicted: 0, refused: 1 } },
    { kind: 'rest', status: 404, code: 'sync/not-found' },
    { kind: 'pull', status: 401, code: 'sync/unauthenticated' },
    { kind: 'health', status: 200 },
    { kind: 'file', status: 404 },
  ]);
  expect([errors.length, reports.every(({ startedAt, durationMs }) => startedAt >= before && durationMs > 0)]).toEqual([
    1,
    true,
  ]);
});
