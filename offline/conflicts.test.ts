import { effect } from 'haversack';
import { describe, expect, it, vi } from 'vitest';
import { createDevice, startServer } from './testing/harness';

const ORIGINAL = { id: 'a', name: 'A', count: 10, address: { street: 'Old', zip: '1' } };

/** Two devices with the same record. `theirs` syncs first. */
async function setUp(strategy?: unknown) {
  const server = await startServer();
  const office = server.collection('team', 'sites');
  await office.put(ORIGINAL);
  const device = createDevice(server);
  const [mine, theirs] = [device.tab().open('sites', { sync: { strategy } }), createDevice(server, 'bo').tab().open()];
  const syncBoth = async () => {
    for (const store of [theirs, mine, theirs]) await store.sync();
  };
  await syncBoth();
  return { device, office, mine, theirs, syncBoth };
}

it('lets edits to different fields both stand, nested ones too, and equal edits agree', async () => {
  const { mine, theirs, syncBoth } = await setUp();
  await mine.update('a', { name: 'mine', count: 11, address: { street: 'New', zip: '1' } });
  await theirs.update('a', { city: 'theirs', count: 11, address: { street: 'Old', zip: '2' } });
  await syncBoth();
  const merged = { id: 'a', name: 'mine', city: 'theirs', count: 11, address: { street: 'New', zip: '2' } };
  expect([mine.get('a'), theirs.get('a'), mine.conflicts()]).toEqual([merged, merged, []]);
});

describe('the same field changed twice', () => {
  async function clash() {
    const scene = await setUp();
    await scene.mine.update('a', { name: 'first', city: 'clean' });
    await scene.mine.update('a', { name: 'mine' });
    await scene.theirs.update('a', { name: 'theirs', count: 20 });
    await scene.syncBoth();
    return scene;
  }
  const remote = { ...ORIGINAL, name: 'theirs', city: 'clean', count: 20 };

  it("is one conflict that survives a reload, while the server's value shows", async () => {
    const reloaded = (await clash()).device.tab().open();
    await reloaded.ready;
    expect([reloaded.get('a'), reloaded.statusOf('a'), reloaded.pending()]).toEqual([remote, 'conflict', 0]);
    expect(reloaded.conflicts()).toMatchObject([
      { key: 'a', fields: ['name'], base: { name: 'A' }, local: { ...remote, name: 'mine' }, remote },
    ]);
  });

  it.each<[any, string]>([
    ['local', 'mine'],
    ['remote', 'theirs'],
    [{ ...remote, name: 'both' }, 'both'],
  ])('is resolved with %j', async (choice, name) => {
    const { mine, theirs, syncBoth } = await clash();
    const resolving = mine.resolve(mine.conflicts()[0]!, choice);
    expect([mine.get('a')?.name, mine.conflicts()]).toEqual([name, []]);
    await resolving;
    await syncBoth();
    expect([theirs.get('a'), mine.statusOf('a')]).toEqual([{ ...remote, name }, 'synced']);
  });

  it('is settled by only one of two tabs', async () => {
    const { device, mine } = await clash();
    const other = device.tab().open();
    await other.ready;
    const results = await Promise.allSettled([mine, other].map((tab) => tab.resolve(tab.conflicts()[0]!, 'local')));
    expect(results.map((result: any) => result.reason?.code).sort()).toEqual(['offline/already-settled', undefined]);
    await vi.waitFor(() => expect([mine.pending(), other.pending()]).toEqual([1, 1]));
  });

  it('stays through an edit of another field, and goes when the person sets the field again', async () => {
    const { mine, syncBoth } = await clash();
    await mine.update('a', { count: 21 });
    await syncBoth();
    expect(mine.conflicts()).toMatchObject([{ local: { name: 'mine', count: 21 } }]);
    await mine.update('a', { name: 'decided' });
    await syncBoth();
    expect([mine.conflicts(), mine.get('a')?.name]).toEqual([[], 'decided']);
  });
});

it('makes a conflict of an edit to a deleted record, which can bring it back', async () => {
  const { mine, theirs, syncBoth } = await setUp();
  await mine.update('a', { name: 'mine' });
  await mine.update('a', { city: 'more' });
  await theirs.remove('a');
  await syncBoth();
  const local = { ...ORIGINAL, name: 'mine', city: 'more' };
  expect([mine.items(), mine.conflicts()]).toMatchObject([[], [{ local, remote: undefined }]]);
  await mine.resolve(mine.conflicts()[0]!, 'local');
  await syncBoth();
  expect(theirs.items()).toEqual([local]);
});

it('makes a conflict of deleting a record that was edited', async () => {
  const { mine, theirs, syncBoth } = await setUp();
  await mine.remove('a');
  await theirs.update('a', { name: 'theirs' });
  await syncBoth();
  expect([mine.get('a')?.name, mine.conflicts()]).toMatchObject([
    'theirs',
    [{ local: undefined, remote: { name: 'theirs' } }],
  ]);
  await mine.resolve(mine.conflicts()[0]!, 'local');
  await syncBoth();
  expect(theirs.items()).toEqual([]);
});

it('merges two creations of one key field by field', async () => {
  const { mine, theirs, syncBoth } = await setUp();
  await mine.put({ id: 'b', name: 'mine', city: 'X' });
  await theirs.put({ id: 'b', name: 'theirs', count: 1 });
  await syncBoth();
  expect([theirs.get('b'), mine.conflicts()]).toMatchObject([
    { name: 'theirs', city: 'X', count: 1 },
    [{ fields: ['name'] }],
  ]);
});

const addUp = ({ base, local, remote }: any) => ({ ...remote, count: remote.count + local.count - base.count });

it.each([
  ['client-wins', 12],
  ['server-wins', 15],
  [addUp, 17],
])('settles by the strategy %s within one sync', async (strategy, count) => {
  const { office, mine, theirs, syncBoth } = await setUp(strategy);
  const listed: unknown[] = [];
  effect(() => listed.push(...mine.conflicts()));
  await mine.update('a', { count: 11 });
  await mine.update('a', { count: 12 });
  await theirs.update('a', { count: 15 });
  await syncBoth();
  expect([(await office.get('a')).count, mine.get('a')?.count, mine.statusOf('a'), listed]).toEqual([
    count,
    count,
    'synced',
    [],
  ]);
});

it('leaves the conflict to a person when the strategy throws', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  const { mine, theirs, syncBoth } = await setUp(addUp);
  await mine.update('a', { count: 11 });
  await theirs.remove('a');
  await syncBoth();
  expect([mine.conflicts().length, log.mock.calls.length]).toEqual([1, 1]);
  log.mockRestore();
});

it('keeps the rest of a nested object in dispute when one field of it is set again', async () => {
  const { mine, theirs, syncBoth } = await setUp();
  await theirs.put({ id: 'b', name: 'B', address: { street: 'theirs', zip: 'theirs' } });
  await mine.put({ id: 'b', name: 'B', address: { street: 'mine', zip: 'mine' } });
  await mine.update('b', { address: { street: 'again', zip: 'mine' } });
  await syncBoth();
  expect(mine.conflicts()).toMatchObject([{ local: { address: { street: 'again', zip: 'mine' } } }]);
});
