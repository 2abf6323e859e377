import { describe, expect, it } from 'vitest';
import * as z from 'zod';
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
