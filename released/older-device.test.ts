// What today's server does for a released device that the released server may not have done.
import { increment } from 'haversack/model';
import { describe, expect, it } from 'vitest';
import { releases, today } from './testing/builds';
import { openSynced } from './testing/device';
import { startServer } from './testing/server';
import { type Site, site } from './testing/site';
import { NONE, unsettled } from './testing/view';

const line = (id: string, qty: number) => ({ id, qty });

describe.each(releases)("a device of $name with today's server", (old) => {
  it.each([old, today])('has its change of a whole list merged with one from a device of $name', async (other) => {
    const server = await startServer(today);
    await server.sites.put(site('a', { findings: ['leak', 'dent'], lines: [line('l1', 1), line('l2', 1)] }));
    const [ann, bob] = [await openSynced(old, server), await openSynced(other, server, 'bob')];
    await bob.sites.update('a', { findings: ['leak', 'dent', 'rust'], lines: [line('l1', 2), line('l2', 1)] });
    await ann.sites.update('a', { findings: ['dent', 'crack'], lines: [line('l1', 1), line('l2', 3), line('l3', 1)] });
    for (const { sites } of [bob, ann, bob]) await sites.sync();

    const merged = site('a', {
      findings: ['dent', 'rust', 'crack'],
      lines: [line('l1', 2), line('l2', 3), line('l3', 1)],
    });
    expect([await server.sites.get('a'), ann.sites.get('a'), bob.sites.get('a')]).toEqual([merged, merged, merged]);
    expect([unsettled(ann.sites), unsettled(bob.sites)]).toEqual([NONE, NONE]);
  });

  it('keeps its value when someone else changed the same item of a list', async () => {
    const server = await startServer(today);
    await server.sites.put(site('a', { lines: [line('l1', 1)] }));
    const { sites } = await openSynced(old, server);
    await server.sites.update('a', { lines: [line('l1', 2)] });
    await sites.update('a', { lines: [line('l1', 3)] });
    await sites.sync();
    expect(sites.conflicts()).toMatchObject([
      { local: { lines: [line('l1', 3)] }, remote: { lines: [line('l1', 2)] } },
    ]);
    await sites.resolve(sites.conflicts()[0]!, 'local');
    await sites.sync();
    expect([await server.sites.get('a'), unsettled(sites)]).toEqual([site('a', { lines: [line('l1', 3)] }), NONE]);
  });

  it("gets the result of another device's increment", async () => {
    const server = await startServer(today);
    await server.sites.put(site('a', { count: 10 }));
    const [ann, bob] = [await openSynced(old, server), await openSynced(today, server, 'bob')];
    await ann.sites.update('a', { count: 20 });
    await bob.sites.update('a', { count: increment(-1) });
    for (const { sites } of [ann, bob, ann]) await sites.sync();
    expect(ann.sites.get('a')).toEqual(site('a', { count: 19 }));
  });

  describe.each([old, today])('that got its records from the server of $name, with no canRead', (first) => {
    it.each([
      ['before', false],
      ['after', true],
    ])('loses those deleted or handed over %s its first sync under one', async (_, syncsBetween) => {
      const server = await startServer(first);
      await server.sites.putMany(['deleted', 'handed', 'kept'].map((id) => site(id, { owner: 'ann' })));
      const { sites } = await openSynced(old, server);
      await server.deploy(today, { canRead: ({ owner }: Site, { user }) => owner === user });
      if (syncsBetween) await sites.sync();
      expect(sites.items()).toHaveLength(3);

      await server.sites.remove('deleted');
      await server.sites.update('handed', { owner: 'bob' });
      await sites.sync();
      expect(sites.items()).toEqual([site('kept', { owner: 'ann' })]);
    });
  });
});
