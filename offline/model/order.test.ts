// What the server makes of a device's edits does not depend on how many there are, or on which of them have photos.
import { defineModel, increment } from 'haversack/model';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { authenticate, createDevice, startServer } from '../testing/harness';
import { problemsOf } from '../testing/shop';

const Base = z.object({ id: z.string(), text: z.string().optional(), photo: z.file().optional() });
const model = defineModel({
  sites: { schema: Base.extend({ crew: z.string(), code: z.string().optional() }), unique: ['code'] },
  jobs: {
    schema: Base.extend({ site: z.string(), status: z.enum(['open', 'shipped', 'paid']), unsafe: z.boolean() }),
    references: { site: { to: 'sites', onDelete: 'cascade' } },
  },
  notes: { schema: Base.extend({ job: z.string() }), references: { job: 'jobs' } },
  stock: { schema: z.object({ id: z.string(), left: z.number() }) },
});
const rules = {
  sites: { beforeWrite: ({ after }: any) => (after?.text === 'Done' ? { ...after, crew: 'blue' } : undefined) },
  jobs: {
    async beforeWrite({ before, after, collection }: any) {
      if (after?.status === 'shipped' && before?.status !== 'shipped')
        await collection('stock').update('nuts', { left: increment(-1) });
    },
  },
  notes: { scope: () => ({ 'job.site.crew': 'red' }) },
};

async function start() {
  const server = await startServer({ model, rules, authenticate } as any);
  const of = (name: string) => server.collection('team', name);
  await of('sites').putMany(['a', 'b'].map((id) => ({ id, crew: 'red', code: id })));
  await of('jobs').putMany(['a', 'b'].map((id) => ({ id, site: id, status: 'open', unsafe: false })));
  await of('notes').put({ id: 'n', job: 'a' });
  await of('stock').put({ id: 'nuts', left: 5 });
  const device = createDevice(server);
  const db: any = device.tab().openModel(model);
  await db.sync();
  return { device, db, of };
}

const photo = () => new File(['abc'], 'a.jpg');
const type = (store: any, key: string) =>
  Promise.all(Array.from({ length: 12 }, (_, at) => store.update(key, { text: `Draft ${at}` })));

/** The first edit, and a later one of another record that the server takes only after it. */
const PAIRS: Record<string, [collection: string, key: string, patch: object, later: (db: any) => Promise<void>]> = {
  'takes a unique value that it frees': ['sites', 'a', { code: 'z' }, (db) => db.sites.update('b', { code: 'a' })],
  'deletes what it stops referring to': ['notes', 'n', { job: 'b' }, (db) => db.jobs.remove('a')],
  'cascades to what it stops referring to': ['notes', 'n', { job: 'b' }, (db) => db.sites.remove('a')],
};

describe.each(Object.entries(PAIRS))('an edit stays ahead of one that %s', (_, [name, key, patch, later]) => {
  test('when it is followed by many', async () => {
    const { db, of } = await start();
    await db[name].update(key, patch);
    await later(db);
    await type(db[name], key);
    await db.sync();
    expect([problemsOf(db), await of(name).get(key)]).toMatchObject([[], { ...patch, text: 'Draft 11' }]);
  });

  test('when it has a photo', async () => {
    const { db, of } = await start();
    await db[name].update(key, { ...patch, photo: photo() });
    await later(db);
    await db.sync();
    expect([problemsOf(db), await of(name).get(key)]).toMatchObject([[], { ...patch, photo: { size: 3 } }]);
  });
});

test('a photo holds up the parents that keep its record in scope, and no others', async () => {
  const { device, db, of } = await start();
  await db.notes.put({ id: 'finding', job: 'a', photo: photo() });
  await db.sites.update('a', { text: 'Done' });
  await db.jobs.update('b', { photo: photo() });
  await db.sites.update('b', { text: 'Gate code' });
  const link = device.link;
  device.link = (request, forward) =>
    request.url.includes('/files/') ? Promise.resolve(new Response(null, { status: 502 })) : forward(request);
  await expect(db.sync()).rejects.toThrow();
  expect((await of('sites').list()).map(({ text }) => text)).toEqual([undefined, 'Gate code']);
  device.link = link;
  await db.sync();
  expect([problemsOf(db), (await of('notes').get('finding')).photo.size]).toEqual([[], 3]);
  expect((await of('sites').get('a')).crew).toBe('blue');
});

test('a hook sees each step of a status, while the typing around it is folded', async () => {
  const { device, db, of } = await start();
  await type(db.jobs, 'a');
  await db.jobs.update('a', { status: 'shipped' });
  await db.jobs.update('a', { status: 'paid' });
  let sent = 0;
  device.link = async (request, forward) => {
    sent += (await request.clone().json()).mutations?.length ?? 0;
    return forward(request);
  };
  await db.sync();
  expect([(await of('stock').get('nuts')).left, sent]).toEqual([4, 3]);
});

test("a flag that is ticked and unticked leaves someone else's tick", async () => {
  const { db, of } = await start();
  await of('jobs').update('a', { unsafe: true });
  await db.jobs.update('a', { unsafe: true });
  await db.jobs.update('a', { unsafe: false });
  await db.sync();
  expect([(await of('jobs').get('a')).unsafe, db.jobs.get('a').unsafe, problemsOf(db)]).toEqual([true, true, []]);
});
