// What every device does with every server, whichever of the two is the older.
import { describe, expect, it } from 'vitest';
import { releases, today } from './testing/builds';
import { createDevice, openSynced } from './testing/device';
import { startServer } from './testing/server';
import { contents, photo, RICH, type Site, site } from './testing/site';
import { NONE, unsettled } from './testing/view';

const pairs = releases.flatMap((old) => [
  { device: old, backend: today },
  { device: today, backend: old },
]);

describe.each(pairs)('a device of $device.name with the server of $backend.name', ({ device, backend }) => {
  /** Ann's device is the one under test. Bob's is of the server's build. */
  async function start(...records: Site[]) {
    const server = await startServer(backend);
    await server.sites.putMany(records);
    const [ann, bob] = [await openSynced(device, server), await openSynced(backend, server, 'bob')];
    /** Syncs Ann and then Bob, and expects them and the server to have these sites, with nothing left over. */
    async function expectEverywhere(...expected: Site[]) {
      await ann.sites.sync();
      await bob.sites.sync();
      for (const found of [await server.sites.list(), ann.sites.items(), bob.sites.items()]) {
        expect(await contents(found)).toEqual(await contents(expected));
      }
      expect([unsettled(ann.sites), unsettled(bob.sites)]).toEqual([NONE, NONE]);
    }
    return { server, ann, bob, expectEverywhere };
  }

  it('creates, updates and deletes', async () => {
    const { ann, expectEverywhere } = await start();
    await ann.sites.putMany([RICH, site('a', { city: 'Oslo' }), site('b')]);
    await expectEverywhere(RICH, site('a', { city: 'Oslo' }), site('b'));
    await ann.sites.update('a', { city: undefined, address: { zip: '1' } });
    await ann.sites.remove('b');
    await expectEverywhere(RICH, site('a', { address: { zip: '1' } }));
  });

  it('hears of creates, updates and deletes, and merges other fields with its own', async () => {
    const { ann, bob, expectEverywhere } = await start(site('a', { address: { street: 'Quay', zip: '1' } }), site('b'));
    await bob.sites.put(RICH);
    await bob.sites.update('a', { city: 'Oslo', address: { street: 'Quay', zip: '2' } });
    await bob.sites.remove('b');
    await bob.sites.sync();
    await ann.sites.update('a', { address: { street: 'Pier', zip: '1' } });
    await expectEverywhere(RICH, site('a', { city: 'Oslo', address: { street: 'Pier', zip: '2' } }));
  });

  it.each([
    ['local', 'Mine'],
    ['remote', 'Theirs'],
  ] as const)('resolves a conflict as %s', async (choice, name) => {
    const { server, ann, expectEverywhere } = await start(site('a'));
    await server.sites.update('a', { name: 'Theirs' });
    await ann.sites.update('a', { name: 'Mine', count: 1 });
    await ann.sites.sync();
    expect(ann.sites.conflicts()).toMatchObject([
      { key: 'a', fields: ['name'], local: { name: 'Mine' }, remote: { name: 'Theirs', count: 1 } },
    ]);
    await ann.sites.resolve(ann.sites.conflicts()[0]!, choice);
    await expectEverywhere(site('a', { name, count: 1 }));
  });

  it('resolves an edit of a deleted record, and a deletion of an edited one', async () => {
    const { server, ann, expectEverywhere } = await start(site('a'), site('b'));
    await server.sites.remove('a');
    await server.sites.update('b', { count: 2 });
    await ann.sites.update('a', { count: 1 });
    await ann.sites.remove('b');
    await ann.sites.sync();
    expect(ann.sites.conflicts().map(({ local, remote }) => [local, remote])).toEqual([
      [site('a', { count: 1 }), undefined],
      [undefined, site('b', { count: 2 })],
    ]);
    for (const conflict of ann.sites.conflicts()) await ann.sites.resolve(conflict, 'local');
    await expectEverywhere(site('a', { count: 1 }));
  });

  it('sends the rest past a rejected edit, which it then retries or discards', async () => {
    const { server, ann, expectEverywhere } = await start(site('b'));
    await ann.sites.put(site('a', { city: 'Closed', count: 1 }));
    await ann.sites.update('b', { city: 'Closed' });
    await ann.sites.put(site('c'));
    await ann.sites.sync();
    expect(await server.sites.list()).toEqual([site('b'), site('c')]);
    const rejected = ann.sites.rejected();
    expect(rejected).toMatchObject(['a', 'b'].map((key) => ({ key, code: 'sync/forbidden' })));
    await ann.sites.retry(rejected[0]!, { city: 'Oslo' });
    await ann.sites.discard(rejected[1]!);
    await expectEverywhere(site('a', { city: 'Oslo', count: 1 }), site('b'), site('c'));
  });

  it("gets the messages of the server's schema by field", async () => {
    const server = await startServer(backend);
    const { sites } = await openSynced(device, server, 'ann', { schema: undefined });
    await sites.put(site('a', { name: '' }));
    await sites.sync();
    expect(sites.rejected()).toMatchObject([{ code: 'sync/invalid', errors: { name: expect.anything() } }]);
  });

  it('has a transaction applied whole or not at all', async () => {
    const { server, ann, expectEverywhere } = await start(site('stock', { count: 10 }));
    const order = (id: string, count: number) =>
      ann.transact(() => {
        void ann.orders.put(site(id));
        void ann.sites.update('stock', { count });
      });
    await order('first', 9);
    await expectEverywhere(site('stock', { count: 9 }));

    await server.sites.update('stock', { count: 5 });
    await order('second', 8);
    await ann.sites.sync();
    expect([await server.orders.list(), ann.orders.items()]).toEqual([[site('first')], [site('first')]]);
    expect(ann.sites.rejected()).toMatchObject([
      { code: 'sync/conflict', edits: [{ key: 'second' }, { key: 'stock' }] },
    ]);

    await ann.sites.retry(ann.sites.rejected()[0]!, { count: 4 });
    await expectEverywhere(site('stock', { count: 4 }));
    expect(await server.orders.list()).toEqual([site('first'), site('second')]);
  });

  it('uploads, downloads and replaces photos', async () => {
    const { ann, bob, expectEverywhere } = await start();
    await bob.sites.put(site('b', { photo: photo('theirs') }));
    await bob.sites.sync();
    await ann.sites.put(site('a', { photo: photo('mine') }));
    await expectEverywhere(site('a', { photo: photo('mine') }), site('b', { photo: photo('theirs') }));
    await ann.sites.update('a', { photo: photo('better') });
    await ann.sites.update('b', { count: 1 });
    await expectEverywhere(site('a', { photo: photo('better') }), site('b', { count: 1, photo: photo('theirs') }));
  });

  it('sends many edits of one record', async () => {
    const { server, ann, expectEverywhere } = await start(site('a'));
    await server.sites.update('a', { city: 'Oslo' });
    await ann.sites.put(site('b'));
    for (let count = 1; count <= 300; count++) {
      await ann.sites.update('a', { count });
      await ann.sites.update('b', { name: `Name ${count}` });
    }
    await expectEverywhere(site('a', { city: 'Oslo', count: 300 }), site('b', { name: 'Name 300' }));
  });

  it('resends edits whose reply was lost with no second effect, and then the later ones', async () => {
    const server = await startServer(backend);
    await server.sites.put(site('a', { count: 0 }));
    const profile = createDevice(server);
    const { sites } = await profile.open(device);
    await sites.sync();
    for (const count of [1, 2]) await sites.update('a', { count });
    await profile.syncLosingReply(sites);
    expect(await server.sites.get('a')).toEqual(site('a', { count: 2 }));
    await server.sites.update('a', { count: 0 });
    await sites.update('a', { city: 'Oslo' });
    await sites.sync();
    expect([await server.sites.list(), unsettled(sites)]).toEqual([[site('a', { count: 0, city: 'Oslo' })], NONE]);
  });
});
