import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createCrew } from './testing/crew';
import { createDevice, startServer } from './testing/harness';

const shape = (more = {}) =>
  z.object({
    id: z.string(),
    name: z.string(),
    city: z.string().optional(),
    address: z.object({ zip: z.string(), ...more }),
    visits: z.array(z.object({ note: z.string(), ...more })),
    ...more,
  });
const Old = shape();
const New = shape({ added: z.string().optional() });
const site = {
  id: 'a',
  name: 'A',
  city: 'Bay',
  address: { zip: '01234', added: 'nested' },
  visits: [{ note: 'dry', added: 'in a list' }],
  added: 'top',
};

describe.each([
  ['a schema', Old],
  ['an async schema', Old.refine(async () => true)],
])('a device with %s that lacks a newer field', (_, schema) => {
  async function setUp() {
    const server = await startServer({ collections: { sites: { schema: New } } });
    const office = server.collection('team', 'sites');
    await office.put(site);
    const sites = createDevice(server).tab().open<any>('sites', { schema });
    await sites.sync();
    return { sites, office };
  }

  it('keeps it through an update', async () => {
    const { sites, office } = await setUp();
    await sites.update('a', { name: 'B' });
    await sites.sync();
    expect(await office.get('a')).toEqual({ ...site, name: 'B' });
  });

  it('keeps it through a put without it, and still removes a field that it knows', async () => {
    const { sites, office } = await setUp();
    await sites.put({ id: 'a', name: 'A', address: { zip: '99999' }, visits: [{ note: 'dry' }] });
    await sites.sync();
    expect(await office.get('a')).toEqual({ ...site, city: undefined, address: { zip: '99999', added: 'nested' } });
  });
});

it('keeps what two people add to a list, where their items differ only in a field that the server lacks', async () => {
  const withItems = (item: z.ZodType) => z.object({ id: z.string(), faults: z.array(item).optional() }).loose();
  const { database, office, deviceA, deviceB, a, b } = await createCrew({}, withItems(z.object({ q: z.string() })));
  const faults = ['north', 'south'].map((where) => ({ q: 'rust', where }));
  await office.update('j', { faults: [] });
  for (const [index, store] of [a, b].entries()) {
    await store.sync();
    await store.update('j', { faults: [faults[index]] });
  }
  for (const store of [a, b, a, b]) await expect(store.sync()).rejects.toMatchObject({ code: 'offline/unknown-field' });
  deviceA.server = deviceB.server = await startServer({
    database,
    collections: { jobs: { schema: withItems(z.any()) } },
  });
  for (const store of [a, b]) await store.sync();
  expect([b.get('j').faults, b.conflicts(), b.pending()]).toEqual([faults, [], 0]);
});

describe('a device whose schema lacks a field of an item', () => {
  const Older = z.object({
    id: z.string(),
    parts: z.array(z.object({ id: z.string(), qty: z.number() })),
    faults: z.array(z.object({ q: z.string() })),
    address: z.object({ zip: z.string() }).optional(),
  });
  const [rust, crack, leak] = ['rust', 'crack', 'leak'].map((q) => ({ q, added: `of ${q}` }));
  const record = {
    id: 'k',
    parts: [{ id: 'x', qty: 1, added: 'y' }],
    faults: [rust, crack, leak],
    address: { zip: '1', added: 'z' },
  };

  async function setUp() {
    const crew = await createCrew({ schema: Older }, z.looseObject({ id: z.string() }));
    await crew.office.put(record);
    await crew.b.sync();
    return crew;
  }

  it.each([false, true])('keeps it through a removal and its undo, with a sync between: %s', async (syncs) => {
    const { office, b } = await setUp();
    for (const undo of [record, Older.parse(record)]) {
      await b.update('k', { parts: [], faults: [rust], address: undefined });
      if (syncs) await b.sync();
      await b.put(undo);
      await b.sync();
      expect(await office.get('k')).toEqual(record);
    }
  });

  it('keeps it through the undo of a deletion', async () => {
    const { office, b } = await setUp();
    await b.remove('k');
    await b.put(record);
    await b.sync();
    expect(await office.get('k')).toEqual(record);
  });

  it('keeps it in a changed item, and does not give it to another in its place', async () => {
    const { b } = await setUp();
    await b.update('k', { faults: [{ q: 'rust!' }, { q: 'dent' }, { ...leak, q: 'drip' }] });
    expect(b.get('k').faults).toEqual([{ ...rust, q: 'rust!' }, { q: 'dent' }, { ...leak, q: 'drip' }]);
  });
});
