import { increment } from 'haversack/model';
import { describe, expect, it, vi } from 'vitest';
import { createCrew, JOB } from './testing/crew';
import { createDevice, newDatabase, offline, startServer } from './testing/harness';
import { dump } from './testing/raw-storage';

/** A crew whose server was backed up while it had `JOB` and `old`. */
async function backUp(limits = {}) {
  const crew = await createCrew();
  const { database, collections, deviceA, deviceB } = crew;
  await crew.office.put({ id: 'old', name: 'Old' });
  await crew.syncBoth();
  await crew.server.close();
  const backup = await newDatabase(database);
  const serve = async (database: string) => {
    const server = await startServer({ database, collections, limits });
    deviceA.server = deviceB.server = server;
    return server;
  };
  await serve(database);
  return { ...crew, restore: async () => (await serve(backup)).collection('team', 'jobs') };
}
const offers = (store: any) =>
  store
    .discarded()
    .map(
      ({ reason, key, record, changes }: any) =>
        `${reason} ${key} ${record ? changes.map(({ field }: any) => field) : 'deleted'}`,
    )
    .sort();

it.each([1, 100])(
  'offers on every device what a restore undid, in pages of %i, and ends the offers once it is back',
  async (pageRecords) => {
    const { deviceA, a, b, syncBoth, restore } = await backUp({ pageRecords });
    await a.put({ id: 'new', name: 'New', photo: new Blob(['pixels']) });
    await a.update('j', { findings: ['rust'], note: 'today' });
    await a.remove('old');
    await syncBoth();
    const office = await restore();
    await office.update('j', { findings: ['since'], count: 1 });
    await syncBoth();
    const expected = [
      expect.stringMatching(/^undone j findings.\+\d,note$/),
      'undone new id,name,photo',
      'undone old deleted',
    ];
    const reloaded = deviceA.tab().open('jobs');
    await reloaded.ready;
    expect([offers(reloaded), offers(b), b.get('new')]).toEqual([expected, expected, undefined]);
    for (const offer of b.discarded()) await b.putBack(offer);
    await syncBoth();
    const [job, made] = [await office.get('j'), await office.get('new')];
    expect([job.findings.toSorted(), job.note, job.count, made.photo.size, await office.get('old')]).toEqual([
      ['rust', 'since'],
      'today',
      1,
      6,
      undefined,
    ]);
    expect([a.discarded(), b.discarded(), a.items().length]).toEqual([[], [], 2]);
  },
);

it('is noticed by a device whose last push was acknowledged, and that never pulled', async () => {
  const { deviceB, b, restore } = await backUp();
  await b.put({ id: 'new', name: 'New' });
  deviceB.link = (request, forward) => (request.url.endsWith('pull') ? offline() : forward(request));
  await expect(b.sync()).rejects.toThrow();
  const office = await restore();
  await office.put({ id: 'since', name: 'Since' });
  deviceB.link = (request, forward) => forward(request);
  await b.put({ id: 'next', name: 'Next' });
  await b.sync();
  expect([b.get('new'), offers(b), b.items().length]).toEqual([undefined, ['undone new id,name'], 4]);
});

it('offers nothing that others changed after the restore', async () => {
  const { a, b, syncBoth, restore } = await backUp();
  await a.put({ id: 'new', name: 'New' });
  await syncBoth();
  const office = await restore();
  await office.update('j', { name: 'Since' });
  await office.remove('old');
  await b.sync();
  expect(offers(b)).toEqual(['undone new id,name']);
});

it('conflicts with what was changed after the offer, and can be declined or rescued', async () => {
  const { deviceB, b, restore } = await backUp();
  await b.update('j', { name: 'Today' });
  await b.put({ id: 'new', name: 'New' });
  await b.sync();
  const office = await restore();
  await b.sync();
  const spare = createDevice(deviceB.server, 'bo').tab().open('jobs');
  expect([await spare.importUnsent(await b.exportUnsent()), offers(spare)]).toEqual([2, offers(b)]);
  await office.update('j', { name: 'Retyped' });
  await b.putBack(b.discarded().find(({ key }) => key === 'j')!);
  await b.discard(b.discarded()[0]!);
  await b.sync();
  expect([b.conflicts(), offers(b)]).toMatchObject([
    [{ local: { name: 'Today' }, remote: { name: 'Retyped' } }],
    ['discarded new id,name'],
  ]);
});

it('knows a deletion and a removed item through a compaction', async () => {
  const { deviceB, b, restore } = await backUp();
  await b.remove('old');
  await b.update('j', { lines: [JOB.lines[0]] });
  for (let count = 0; count < 70; count++) {
    await b.update('j', { count });
    await b.sync();
  }
  await vi.waitFor(async () =>
    expect((await dump(deviceB.database)).state![0]![1].collections.get('jobs').compacted).toBe(true),
  );
  await restore();
  await b.sync();
  expect(offers(b)).toEqual(['undone j count,lines.l2', 'undone old deleted']);
});

it('puts nothing back over what was typed or counted since the restore', async () => {
  const { b, restore } = await backUp();
  await b.update('j', { count: increment(-2) });
  await b.remove('old');
  await b.sync();
  const office = await restore();
  await office.update('j', { count: increment(-3) });
  await office.update('old', { note: 'since' });
  await b.sync();
  for (const offer of b.discarded().toReversed()) await b.putBack(offer);
  await b.sync();
  expect(b.conflicts().toSorted((x, y) => x.key.localeCompare(y.key))).toMatchObject([
    { disputes: [{ base: 10, local: 8, remote: 7 }] },
    { local: undefined, remote: { note: 'since' } },
  ]);
});

it("leaves the person's own newer text to be chosen when the older is put back", async () => {
  const { b, restore } = await backUp();
  await b.update('j', { note: 'draft' });
  await b.sync();
  await b.update('j', { note: 'final' });
  await restore();
  await b.sync();
  await b.putBack(b.discarded()[0]!);
  await b.sync();
  expect(b.conflicts()).toMatchObject([{ local: { note: 'final' }, remote: { note: 'draft' } }]);
});

describe('an increment whose reply was lost, and which someone else has put back', () => {
  async function putBack() {
    const crew = await backUp();
    const { deviceB, a, b } = crew;
    await b.update('j', { count: increment(-2) });
    deviceB.link = (request, forward) => forward(request).then(offline);
    await expect(b.sync()).rejects.toThrow();
    deviceB.link = (request, forward) => forward(request);
    await a.sync();
    const office = await crew.restore();
    await a.sync();
    await a.putBack(a.discarded()[0]!);
    await a.sync();
    return { ...crew, count: async () => (await office.get('j')).count };
  }

  it('does not count again unless its author says so', async () => {
    const { deviceB, count } = await putBack();
    const b = deviceB.tab().open('jobs');
    await b.sync();
    expect([await count(), b.rejected()]).toMatchObject([8, [{ code: 'sync/restored' }]]);
    await b.retry(b.rejected()[0]!);
    await b.sync();
    expect([await count(), b.rejected()]).toEqual([6, []]);
  });

  it('does not count again from a rescue file', async () => {
    const { deviceB, b, count } = await putBack();
    const spare = createDevice(deviceB.server, 'bo').tab().open('jobs');
    await spare.ready;
    await spare.importUnsent(await b.exportUnsent());
    await spare.sync();
    expect([await count(), spare.rejected().length]).toEqual([8, 1]);
  });

  it('holds up no other increment, not even one that has to be sent again', async () => {
    const { deviceA, a, b, count } = await putBack();
    await b.update('j', { count: increment(-1) });
    await b.sync();
    await a.update('j', { count: increment(-4) });
    deviceA.link = offline;
    await expect(a.sync()).rejects.toThrow();
    deviceA.link = (request, forward) => forward(request);
    await a.sync();
    expect([await count(), a.rejected().length, b.rejected().length]).toEqual([3, 0, 1]);
  });
});

it("drops a strategy's resolution if the restore has taken its conflict away", async () => {
  const { deviceB, a, restore } = await backUp();
  const b = deviceB.tab().open('jobs', { sync: { strategy: 'client-wins' }, database: 'other' });
  await b.sync();
  await b.update('j', { name: 'Mine' });
  const file = await b.exportUnsent();
  await a.update('j', { name: 'Theirs' });
  await a.sync();
  deviceB.link = async (request, forward) =>
    (await request.clone().text()).includes('"settles"') ? offline() : forward(request);
  await b.sync().catch(() => {});
  await vi.waitFor(() => expect(b.queued()).toMatchObject([{ changes: [{ from: 'Theirs', to: 'Mine' }] }]));
  deviceB.link = (request, forward) => forward(request);
  const office = await restore();
  const spare = createDevice(deviceB.server, 'bo').tab().open('jobs');
  await spare.sync();
  await spare.importUnsent(file);
  await spare.sync();
  await office.update('j', { name: 'Theirs' });
  await b.sync();
  expect([(await office.get('j')).name, b.pending(), b.conflicts()]).toEqual(['Theirs', 0, []]);
});

it.each(['before the offer', 'on the same device', 'after it is put back'])(
  'does not take another increment for the one that was undone: %s',
  async (when) => {
    const { deviceA, a, b, restore } = await backUp();
    const patch = { count: increment(-1), lines: [{ id: 'l1', qty: increment(1) }, JOB.lines[1]] };
    const again = (store: any) => store.update('j', patch).then(store.sync);
    await again(a);
    const office = await restore();
    if (when === 'before the offer') await again(b);
    await a.sync();
    if (when === 'on the same device') await again(a);
    a.dispose();
    const reloaded = deviceA.tab().open<any>('jobs');
    await reloaded.ready;
    expect(offers(reloaded)).toEqual(['undone j count,lines.l1.qty']);
    await reloaded.putBack(reloaded.discarded()[0]!);
    if (when === 'after it is put back') await again(b);
    await reloaded.sync();
    expect(reloaded.conflicts()).toMatchObject([
      {
        disputes: [
          { base: 9, local: 8, remote: 9 },
          { local: 3, remote: 2 },
        ],
      },
    ]);
    await reloaded.resolve(reloaded.conflicts()[0]!, 'local');
    await reloaded.sync();
    expect(await office.get('j')).toMatchObject({ count: 8, lines: [{ qty: 3 }, { qty: 2 }] });
  },
);

it('ends the offer of a number that was typed, once the server has it again', async () => {
  const { a, b, syncBoth, restore } = await backUp();
  await a.update('j', { count: 9 });
  await syncBoth();
  await restore();
  await syncBoth();
  await b.putBack(b.discarded()[0]!);
  await syncBoth();
  expect([a.get('j').count, a.discarded()]).toEqual([9, []]);
});
