import { computed } from 'haversack';
import { defineModel } from 'haversack/model';
import { openModel, transact } from 'haversack/offline';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { createDevice, offline } from '../testing/harness';
import { depot, idsOf, shop } from '../testing/shop';

const LOCAL = { sync: false, user: 'ann' } as const;
const newDevice = () => createDevice({ fetch: offline });

test('with no server, the device numbers and stamps, and gives no number twice', async () => {
  const device = newDevice();
  const tab = device.tab();
  const db = tab.openModel(depot, LOCAL);
  const [site, job] = [db.sites.newKey(), db.jobs.newKey()];
  const shown = computed(() => db.jobs.get(job));
  expect(shown()).toBeUndefined();
  await transact(() => {
    db.jobs.put({ id: job, site });
    db.jobs.update(job, { note: 'First' });
    db.sites.put({ id: site, name: 'Yard' });
  });
  expect(shown()).toEqual({ id: 100, site: 1, note: 'First', number: 1000, raised: expect.any(Date), editor: 'ann' });
  await db.jobs.put({ site });
  expect(db.jobs.get(101)).toMatchObject({ site: 1, number: 1001 });
  await db.jobs.remove(101);
  tab.close();

  const again = device.tab().openModel(depot, LOCAL);
  await again.jobs.put({ site });
  expect(again.jobs.items().map(({ id, number }) => [id, number])).toEqual([
    [100, 1000],
    [102, 1002],
  ]);
  expect(again.jobs.get(job)?.note).toBe('First');
});

test('with no server, a cascade is stored, and a reference to nothing is an error', async () => {
  const device = newDevice();
  const db = device.tab().openModel(depot, LOCAL);
  await db.sites.putMany([{ name: 'Yard' }, { id: 5, name: 'Shed' }]);
  await db.sites.update(5, { parent: 6 });
  await db.jobs.put({ site: 6 });
  await expect(db.jobs.put({ site: 9 })).rejects.toMatchObject({ errors: { site: ['No such record'] } });
  await db.sites.remove(6);
  await db.sites.put({ id: 6, name: 'Yard' });
  const again = device.tab().openModel(depot, LOCAL);
  await again.ready;
  expect([again.jobs.items(), again.sites.get(5)]).toEqual([[], { id: 5, name: 'Shed', parent: null }]);
});

test('a new key is one that the schema takes', async () => {
  const keys = [z.string(), z.uuid(), z.uuidv7(), z.nanoid(), z.ulid(), z.string().max(16), z.int32()];
  const model = defineModel(Object.fromEntries(keys.map((id, at) => [`c${at}`, { schema: z.object({ id }) }])));
  const db = newDevice().tab().openModel(model);
  for (const store of Object.values(db) as any[]) {
    await store.putMany([{}, { id: store.newKey() }]);
    expect(new Set(idsOf(store.items())).size).toBe(2);
  }
  const people = defineModel({ people: { schema: z.object({ email: z.email() }), keyField: 'email' } });
  const other = newDevice().tab().openModel(people);
  expect(other.people.newKey).toThrow('The schema of "people" takes no random text for "email".');
  await expect(other.people.put({} as any)).rejects.toMatchObject({ errors: { email: [expect.any(String)] } });
});

test('dispose ends every store, and bad options are refused', async () => {
  const db = newDevice().tab().openModel(shop);
  await db.ready;
  db.dispose();
  await expect(db.tags.put({ name: 'Late' })).rejects.toMatchObject({ code: 'offline/disposed' });
  const schema = z.object({ id: z.string() });
  expect(() => openModel(defineModel({ sync: { schema } }))).toThrow('An open model has its own "sync".');
  expect(() => openModel(shop, { collections: { order: {} } as any })).toThrow('options for "order"');
  expect(() => openModel(shop, { collections: { tags: { attachments: 'lazy' as any } } })).toThrow('"attachments"');
  expect(() => openModel(shop.definitions as any)).toThrow('openModel() takes what defineModel() returns.');
});
