// Records that are made offline, in collections whose keys the server gives.
import { computed } from 'haversack';
import { defineModel } from 'haversack/model';
import { increment, transact } from 'haversack/offline';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { connect } from '../server/testing/client';
import { createDevice, eventually, offline, startServer } from '../testing/harness';
import { depot, idsOf, problemsOf } from '../testing/shop';

async function start() {
  const server = await startServer({ model: depot });
  const device = createDevice(server);
  const db = device.tab().openModel(depot);
  await db.ready;
  const office = { sites: server.collection('team', 'sites'), jobs: server.collection('team', 'jobs') };
  return { server, device, db, office, site: db.sites.newKey(), job: db.jobs.newKey() };
}

const STAMPED = { number: 1000, raised: expect.any(Date), editor: 'ann' };

describe.each([
  ['one by one', (write: () => void) => write()],
  ['in a transaction', transact],
])('a parent and its child, written %s,', (_, together) => {
  async function write() {
    const started = await start();
    const { db, site, job } = started;
    await together(() => {
      void db.sites.put({ id: site, name: 'Yard' });
      void db.jobs.put({ id: job, site, hours: 1, route: { via: [site] } });
      void db.jobs.update(job, { stops: [{ site }] });
    });
    return started;
  }
  const JOB = { id: 100, site: 1, hours: 1, route: { via: [1] }, stops: [{ site: 1 }], ...STAMPED };

  test('get their keys, which references and live reads follow', async () => {
    const { db, office, site, job } = await write();
    const live = [
      computed(() => [db.jobs.get(job)]),
      db.sites.children(site, 'jobs'),
      db.jobs.query({ where: { site } }),
    ];
    expect(live.map((rows) => rows()[0]?.id)).toEqual([job, job, job]);
    await db.sync();
    expect([await office.jobs.list(), db.jobs.items(), ...live.map((rows) => rows())]).toEqual(Array(5).fill([JOB]));
    expect([idsOf(db.sites.items()), problemsOf(db)]).toEqual([[1], []]);
  });

  test.each([1, 2])('are made once, though replies are lost from number %i on and the tab reloads', async (nth) => {
    const { device, db, office, site, job } = await write();
    let count = 0;
    device.link = (request, forward) => forward(request).then((reply) => (++count < nth ? reply : offline()));
    await expect(db.sync()).rejects.toMatchObject({ code: 'offline/network' });
    await db.jobs.update(job, { hours: increment(2) });
    db.dispose();
    device.link = (request, forward) => forward(request);
    const again = device.tab().openModel(depot);
    await again.sync();
    expect([await office.jobs.list(), again.jobs.items()]).toEqual(Array(2).fill([{ ...JOB, hours: 3 }]));
    expect([idsOf(await office.sites.list()), again.sites.get(site)?.id, problemsOf(again)]).toEqual([[1], 1, []]);
  });

  test('take the edits that are made during the push, in any tab', async () => {
    const { device, db, office, site, job } = await write();
    const other = device.tab().openModel(depot);
    await eventually(() => expect(other.jobs.get(job)?.stops).toBeDefined());
    device.link = async (request, forward) => {
      device.link = (next) => forward(next);
      const reply = await forward(request);
      await db.jobs.update(job, { note: 'Meanwhile' });
      await other.sites.put({ name: 'Shed', parent: site });
      return reply;
    };
    await db.sync();
    await other.sync();
    await db.sync();
    expect([await office.jobs.list(), db.jobs.items()]).toEqual(Array(2).fill([{ ...JOB, note: 'Meanwhile' }]));
    expect([await office.sites.get(2), problemsOf(db)]).toEqual([{ id: 2, name: 'Shed', parent: 1 }, []]);
  });
});

test('a transaction may name a record before it makes it, and records may name each other', async () => {
  const { db, office, site } = await start();
  const other = db.sites.newKey();
  await transact(() => {
    db.jobs.put({ site });
    db.sites.put({ id: site, name: 'Yard', parent: other });
    db.sites.put({ id: other, name: 'Shed', parent: site });
  });
  await db.sync();
  const [job] = db.jobs.query({ include: ['site.parent.parent'] })();
  expect([job?.site?.name, job?.site?.parent?.parent?.name, problemsOf(db)]).toEqual(['Yard', 'Yard', []]);
  expect(await office.sites.list()).toEqual(db.sites.query()());
});

test('a form that was filled before the sync can be saved after it', async () => {
  const { db, office, site, job } = await start();
  await db.sites.put({ id: site, name: 'Yard' });
  await db.jobs.put({ id: job, site });
  await db.sync();
  await db.jobs.put({ id: job, site, note: 'Late' });
  await db.sync();
  expect([await office.jobs.list(), problemsOf(db)]).toEqual([[{ id: 100, site: 1, note: 'Late', ...STAMPED }], []]);
});

test('a record that is made, edited and deleted offline leaves nothing, and no conflict', async () => {
  const { db, office, site, job } = await start();
  await db.sites.put({ id: site, name: 'Yard' });
  await db.jobs.put({ id: job, site });
  await db.jobs.update(job, { note: 'Mow' });
  await db.jobs.remove(job);
  await db.sync();
  expect([await office.jobs.list(), db.jobs.items(), problemsOf(db)]).toEqual([[], [], []]);
});

test('a duplicate that only the server knows is rejected with its child, and both can be sent again', async () => {
  const { server, db, office, site } = await start();
  const bob = createDevice(server, 'bob').tab().openModel(depot);
  await bob.sites.put({ name: 'Yard' });
  await bob.sync();
  await db.sites.put({ id: site, name: 'Yard' });
  await db.jobs.put({ site, note: 'Typed' });
  await db.sync();
  expect(db.sites.rejected()).toMatchObject([{ code: 'sync/invalid', errors: { name: ['Already in use'] } }]);
  expect(db.jobs.rejected()).toMatchObject([{ errors: { site: [expect.any(String)] }, record: { note: 'Typed' } }]);
  await expect(db.sites.retry(db.sites.rejected()[0]!)).rejects.toMatchObject({ errors: { name: ['Already in use'] } });

  await db.sites.retry(db.sites.rejected()[0]!, { name: 'Other yard' });
  await db.sync();
  await db.jobs.retry(db.jobs.rejected()[0]!);
  await db.sync();
  expect([await office.jobs.list(), problemsOf(db)]).toMatchObject([[{ site: 2, note: 'Typed' }], []]);
});

test('a rescue file makes no record twice, whichever device sends first', async () => {
  const { server, db, office, site } = await start();
  await db.sites.put({ id: site, name: 'Yard' });
  await db.jobs.put({ site });
  const spare = createDevice(server).tab().openModel(depot);
  await spare.jobs.importUnsent(await db.jobs.exportUnsent());
  await spare.sync();
  await db.sync();
  const jobs = [await office.jobs.list(), db.jobs.items(), spare.jobs.items()];
  expect([jobs, problemsOf(db)]).toEqual([Array(3).fill([{ id: 100, site: 1, ...STAMPED }]), []]);
});

test('a deleted record that is put back keeps its key', async () => {
  const { db, office, site } = await start();
  await db.sites.put({ id: site, name: 'Yard' });
  await db.jobs.put({ site });
  await db.sync();
  const job = db.jobs.get(100)!;
  await db.jobs.remove(100);
  await db.sync();
  await db.jobs.put(job);
  await db.sync();
  expect([idsOf(await office.jobs.list()), problemsOf(db)]).toEqual([[100], []]);
  expect(db.jobs.items()).toEqual(await office.jobs.list());
});

describe('a key that is a reference', () => {
  const model = defineModel({
    users: { schema: z.object({ id: z.int32(), name: z.string() }) },
    profiles: { schema: z.object({ id: z.int32(), bio: z.string() }), references: { id: 'users' } },
    posts: { schema: z.object({ id: z.string(), by: z.int32() }), references: { by: 'profiles' } },
  });

  async function startUsers() {
    const server = await startServer({ model });
    await server.collection('team', 'users').putMany([{ name: 'One' }, { name: 'Two' }]);
    const stored = () => Promise.all(['profiles', 'posts'].map((name) => server.collection('team', name).list()));
    return { server, stored };
  }

  test.each([
    ['one by one', (write: () => unknown) => write()],
    ['in a transaction', transact],
  ])('follows its parent from a device, %s', async (_, run) => {
    const { server, stored } = await startUsers();
    const db = createDevice(server).tab().openModel(model);
    const id = db.users.newKey();
    const shown = computed(() => db.profiles.get(id)?.id);
    await run(() => {
      db.users.put({ id, name: 'Three' });
      db.profiles.put({ id, bio: 'New' });
      db.posts.put({ id: 'p', by: id });
    });
    expect(shown()).toBe(id);
    await db.sync();
    await db.profiles.update(id, { bio: 'Third' });
    await db.sync();
    expect([await stored(), problemsOf(db), shown()]).toEqual([
      [[{ id: 3, bio: 'Third' }], [{ id: 'p', by: 3 }]],
      [],
      3,
    ]);
  });

  test('follows it in a batch, and is never made up', async () => {
    const { server, stored } = await startUsers();
    const records = { users: { id: -1, name: 'Three' }, profiles: { id: -1, bio: 'New' }, posts: { id: 'p', by: -1 } };
    const writes = Object.entries(records).map(([collection, record]) => ({ op: 'create', collection, record }));
    await connect(server).send('POST', 'batch', { writes });
    expect(Object.keys((await connect(server).send('POST', 'rest/profiles', { bio: 'Whose' })).body.errors)).toEqual([
      'id',
    ]);
    expect(await stored()).toEqual([[{ id: 3, bio: 'New' }], [{ id: 'p', by: 3 }]]);
  });
});
