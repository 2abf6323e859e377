// The fixtures are what a released version stored. They never change: a new format adds its own beside them.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sql } from '../testing/postgres.js';
import { createDevice, newDatabase, Site, startServer } from './testing/harness';
import { restore } from './testing/raw-storage';

const read = (name: string) => readFileSync(new URL(`fixtures/format-1/${name}`, import.meta.url), 'utf8');

async function openServer() {
  const database = await newDatabase();
  await sql(database, read('server.sql'));
  return startServer({ database, collections: { sites: { schema: Site, canRead: () => true } } });
}

async function openDevice(server: Parameters<typeof createDevice>[0]) {
  const device = createDevice(server);
  const revive = (_key: string, value: any) =>
    value?.Map ? new Map(value.Map) : value?.Blob ? new Blob([value.Blob]) : value;
  await restore(device.database, JSON.parse(read('device.json'), revive));
  const tab = device.tab();
  const [sites, notes] = [tab.open(), tab.open('notes', { sync: false })];
  await Promise.all([sites.ready, notes.ready]);
  return { device, sites, notes };
}

const plain = {
  id: 'plain',
  name: 'Plain \u0000',
  visited: new Date('2026-01-02T03:04:05Z'),
  address: { zip: '01234' },
};

it('opens a device of format 1 whole', async () => {
  const { sites, notes } = await openDevice(await openServer());
  expect(
    sites
      .query()()
      .map(({ id }) => [id, sites.statusOf(id)]),
  ).toEqual([
    ['clash', 'conflict'],
    ['plain', 'synced'],
    ['resent', 'pending'],
    ['unsent', 'pending'],
    ['pictured', 'synced'],
  ]);
  expect([sites.get('plain'), notes.items()]).toEqual([plain, [{ id: 'note', name: 'Local' }]]);
  expect(await Promise.all(['pictured', 'unsent'].map((id) => sites.get(id)?.photo?.text()))).toEqual([
    'uploaded',
    'waiting',
  ]);
  expect(sites.conflicts()).toMatchObject([{ local: { name: 'Mine' }, remote: { name: 'Theirs' } }]);
  expect(sites.rejected()).toMatchObject([{ record: { id: 'refused', city: 'Typed' } }]);
});

it('opens a server of format 1 whole, and the device goes on from its cursor with no edit applied twice', async () => {
  const server = await openServer();
  const office = server.collection('team', 'sites');
  expect([await office.get('plain'), await (await office.get('pictured')).photo.text()]).toEqual([plain, 'uploaded']);
  const { device, sites } = await openDevice(server);
  const resets: boolean[] = [];
  device.link = async (request, forward) => {
    const response = await forward(request);
    if (request.url.endsWith('/pull')) resets.push((await response.clone().json()).reset);
    return response;
  };
  await sites.sync();
  // "resent" had been applied, its reply lost, and the record deleted since.
  expect((await office.list()).map(({ id }) => id)).toEqual(['clash', 'pictured', 'plain', 'unsent']);
  expect([new Set(resets), sites.pending(), await (await office.get('unsent')).photo.text()]).toEqual([
    new Set([false]),
    0,
    'waiting',
  ]);
});

it('imports a rescue file of format 1', async () => {
  const sites = createDevice(await openServer())
    .tab()
    .open();
  expect(await sites.importUnsent(read('rescue.json'))).toBe(4);
  await sites.sync();
  expect([await sites.get('unsent')?.photo?.text(), sites.get('resent'), sites.conflicts().length]).toEqual([
    'waiting',
    undefined,
    1,
  ]);
});
