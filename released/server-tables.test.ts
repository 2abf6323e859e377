import { defineModel } from 'haversack/model';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { connect } from '../offline/server/testing/client';
import { PLACES } from '../offline/server/testing/stores';
import { noise, sha256 } from '../offline/server/testing/uploader';
import { authenticate } from '../offline/testing/harness';
import { releases, today } from './testing/builds';
import { createDevice, openSynced } from './testing/device';
import { startServer } from './testing/server';
import { contents, photo, RICH, Site, site } from './testing/site';
import { NONE, unsettled } from './testing/view';

describe.each(releases)('the server tables of $name', (old) => {
  it('give their records and attachments to server code, searches and new devices', async () => {
    const server = await startServer(old);
    const records = [RICH, site('pictured', { photo: photo('uploaded') })];
    const { sites } = await openSynced(old, server);
    await sites.putMany([...records, site('gone')]);
    await sites.sync();
    await server.sites.remove('gone');

    await server.deploy(today);
    expect(await contents(await server.sites.list())).toEqual(await contents(records));
    expect(await server.sites.find({ search: 'zoe quay' })).toEqual({ items: [RICH], total: 1 });
    expect(await contents((await openSynced(today, server, 'bob')).sites.items())).toEqual(await contents(records));
    expect(await server.sites.update('rich', { count: 1 })).toEqual({ ...RICH, count: 1 });
  });

  it('serve their attachments in ranges beside a new file store, which its devices use unchanged', async () => {
    const server = await startServer(old);
    const bytes = noise(2_500_000);
    const records = ['before', 'after'].map((id) => site(id, { photo: new File([bytes], `${id}.jpg`) }));
    const { sites } = await openSynced(old, server);
    await sites.put(records[0]!);
    await sites.sync();

    const { files, count } = await PLACES['a directory']!();
    await server.deploy(today, {}, files);
    await sites.put(records[1]!);
    await sites.sync();
    expect(await count()).toBe(1);
    for (const build of [old, today])
      expect(await contents((await openSynced(build, server, 'bob')).sites.items())).toEqual(await contents(records));
    const ann = connect(server);
    const { id } = (await ann.get('rest/sites/before')).body.photo.$file;
    const { status, headers } = await ann.raw('GET', `rest/sites/before/files/${id}`, undefined, { range: 'bytes=5-' });
    expect([status, headers.get('repr-digest')]).toEqual([206, `sha-256=:${sha256(bytes)}:`]);
  });

  it('come under a model, with its version, its rules and its scope', async () => {
    const { sites, database } = await startServer(old);
    await sites.putMany([site('a', { city: 'Oslo', count: 2 }), site('b', { city: 'Bergen', count: 3 })]);
    const model = defineModel({
      sites: {
        schema: Site.omit({ count: true }).extend({ dozens: z.number() }),
        version: 2,
        migrate: ({ count, ...rest }) => ({ ...rest, dozens: Number(count) * 12 }),
        unique: ['city'],
      },
    });
    const server = await today.server.createSyncServer({
      database,
      authenticate,
      model,
      rules: { sites: { scope: () => ({ city: 'Oslo' }) } },
    });
    try {
      expect((await connect(server).pull(null, 'sites', 2)).body.records).toMatchObject([['a', { dozens: 24 }]]);
      await expect(server.collection('team', 'sites').update('b', { city: 'Oslo' })).rejects.toThrow('Already in use');
    } finally {
      await server.close();
    }
  });

  it("take writes from its server and today's in turn, as during a deploy", async () => {
    const outgoing = await startServer(old);
    await outgoing.sites.put(site('a'));
    const incoming = await startServer(today, {}, outgoing);
    const { sites } = await openSynced(today, incoming);
    await incoming.sites.update('a', { count: 1 });
    await outgoing.sites.update('a', { city: 'Oslo' });
    await sites.sync();
    const both = site('a', { count: 1, city: 'Oslo' });
    expect([await incoming.sites.get('a'), sites.get('a')]).toEqual([both, both]);
  });

  describe.each([old, today])('with a device that goes on as $name', (build) => {
    it('answer a resend as it was decided, with no second effect', async () => {
      const server = await startServer(old);
      await server.sites.putMany([site('counted', { count: 1 }), site('clash')]);
      const device = createDevice(server);
      const tab = await device.open(old);
      await tab.sites.sync();
      await server.sites.update('clash', { name: 'Theirs' });
      await tab.sites.put(site('made'));
      await tab.sites.update('counted', { count: 2 });
      await tab.sites.update('clash', { name: 'Mine' });
      await tab.sites.put(site('refused', { city: 'Closed' }));
      await device.syncLosingReply(tab.sites);
      tab.close();
      expect((await server.sites.list()).map(({ id, count }) => count ?? id)).toEqual(['clash', 2, 'made']);

      // Each edit would now go through, if it were judged again.
      await server.deploy(today);
      await server.sites.remove('made');
      await server.sites.update('counted', { count: 1 });
      await server.sites.update('clash', { name: 'clash' });
      server.closed.clear();
      const { sites } = await device.open(build);
      await sites.sync();
      expect(await server.sites.list()).toEqual([site('clash'), site('counted', { count: 1 })]);
      expect(sites.conflicts()).toMatchObject([{ key: 'clash', local: { name: 'Mine' } }]);
      expect(sites.rejected()).toMatchObject([{ key: 'refused', code: 'sync/forbidden' }]);
      expect(sites.pending()).toBe(0);
    });

    it.each([
      ['no canRead', {}],
      ['a canRead', { canRead: ({ owner }: Site) => owner !== 'bob' }],
    ])('go on from its cursor with no refetch, in a collection with %s', async (_, options) => {
      const server = await startServer(old, options);
      await server.sites.putMany([site('same'), site('changed'), site('gone')]);
      const device = createDevice(server);
      const tab = await device.open(old);
      await tab.sites.sync();
      tab.close();
      await server.sites.remove('gone');

      await server.deploy(today, options);
      await server.sites.update('changed', { count: 1 });
      device.pages.length = 0;
      const { sites } = await device.open(build);
      await sites.sync();
      expect(device.pages.some(({ reset }) => reset)).toBe(false);
      expect(device.pages.flatMap(({ keys }) => keys).sort()).toEqual(['changed', 'gone']);
      expect(await contents(sites.items())).toEqual(await contents([site('same'), site('changed', { count: 1 })]));
      expect(unsettled(sites)).toEqual(NONE);
    });
  });
});
