// What becomes of each side's values when a conflict or a rejection ends.
import { increment } from 'haversack/offline';
import { describe, expect, it, vi } from 'vitest';
import { createCrew, JOB } from './testing/crew';
import { createDevice, offline } from './testing/harness';

async function clash(options?: object) {
  const crew = await createCrew(options);
  await crew.a.update('j', { name: 'theirs', note: 'theirs' });
  await crew.b.update('j', { name: 'mine', note: 'mine' });
  await crew.syncBoth();
  return crew;
}
const givenUp = (store: any) =>
  store
    .discarded()
    .map(({ reason, changes }: any) => [reason, ...changes.map(({ field, to }: any) => `${field}: ${to}`)]);

describe('a conflict', () => {
  it('has the latest value that was typed after it was listed', async () => {
    const { office, b, syncBoth } = await clash();
    const [shown] = b.conflicts();
    await b.update('j', { name: 'later' });
    expect(b.conflicts()).toMatchObject([{ local: { name: 'later', note: 'mine' } }]);
    await b.resolve(shown!, 'local');
    await syncBoth();
    expect([await office.get('j'), b.conflicts(), givenUp(b)]).toMatchObject([
      { name: 'later', note: 'mine' },
      [],
      [['superseded', 'name: mine']],
    ]);
  });

  it('has the latest value that was typed while its push was under way', async () => {
    const { office, deviceB, a, b, syncBoth } = await createCrew();
    await a.update('j', { name: 'theirs' });
    await a.sync();
    await b.update('j', { name: 'mine' });
    deviceB.link = async (request, forward) => {
      deviceB.link = offline;
      await b.update('j', { name: 'later', count: 3 });
      return forward(request);
    };
    await expect(b.sync()).rejects.toThrow();
    expect(b.conflicts()).toMatchObject([{ base: { name: 'Job' }, local: { name: 'later', count: 3 } }]);
    await b.resolve(b.conflicts()[0]!, 'local');
    deviceB.link = (request, forward) => forward(request);
    await syncBoth();
    expect([await office.get('j'), b.conflicts()]).toMatchObject([{ name: 'later', count: 3 }, []]);
  });

  it("keeps a queued value among the discarded when the server's side is chosen", async () => {
    const { office, b, syncBoth } = await clash();
    await b.update('j', { name: 'later', count: increment(1) });
    await b.resolve(b.conflicts()[0]!, 'remote');
    await syncBoth();
    expect(await office.get('j')).toMatchObject({ name: 'theirs', note: 'theirs', count: 11 });
    expect(givenUp(b)).toEqual([
      ['resolved', 'name: later', 'note: mine'],
      ['superseded', 'name: mine'],
    ]);
  });

  it('writes only the disputed fields of a record, and keeps what else was typed in it', async () => {
    const { office, b, syncBoth } = await clash();
    const [shown] = b.conflicts();
    await office.update('j', { count: 99 });
    await b.sync();
    await b.resolve(shown!, { ...shown!.local, name: 'both', unsafe: true });
    await syncBoth();
    expect(await office.get('j')).toEqual({ ...JOB, name: 'both', note: 'mine', count: 99 });
    expect(givenUp(b)).toEqual([
      ['resolved', 'unsafe: true'],
      ['resolved', 'name: mine'],
    ]);
  });

  it('comes back if the disputed value has changed since it was shown', async () => {
    const { office, b, syncBoth } = await clash();
    const [shown] = b.conflicts();
    await office.update('j', { name: 'unseen' });
    await b.sync();
    await b.resolve(shown!, 'local');
    await syncBoth();
    expect([await office.get('j'), b.conflicts()]).toMatchObject([
      { name: 'unseen', note: 'mine' },
      [{ fields: ['name'], local: { name: 'mine' } }],
    ]);
  });

  it.each(['before', 'after', 'sent'])(
    'counts an increment of the disputed number, made %s, on both sides',
    async (when) => {
      const { office, b } = await createCrew();
      await office.update('j', { count: 7 });
      await b.update('j', { count: 20 });
      if (when !== 'before') await b.sync();
      await b.update('j', { count: increment(-1) });
      if (when !== 'after') await b.sync();
      expect([b.get('j').count, b.conflicts()[0]?.local.count]).toEqual([6, 19]);
      await b.resolve(b.conflicts()[0]!, 'local');
      await b.sync();
      expect([(await office.get('j')).count, b.conflicts()]).toEqual([19, []]);
    },
  );

  it('that removes a number keeps what is added to it afterwards', async () => {
    const { office, a, b, syncBoth } = await createCrew();
    await a.update('j', { count: 20 });
    await b.update('j', { count: undefined });
    await syncBoth();
    await b.update('j', { count: increment(3) });
    await b.resolve(b.conflicts()[0]!, 'local');
    await syncBoth();
    expect([(await office.get('j')).count, b.conflicts()]).toEqual([3, []]);
  });

  it("takes out the item that it showed, and not one that has since been put in that one's place", async () => {
    const { office, a, b, syncBoth } = await createCrew();
    await office.update('j', { findings: ['dent', 'leak'] });
    await syncBoth();
    await a.update('j', { findings: ['dent', 'drip'] });
    await b.update('j', { findings: ['dent'] });
    await syncBoth();
    await b.update('j', { findings: ['drip', 'dent'] });
    await b.update('j', { findings: ['drip', 'dent', 'rust'] });
    await b.resolve(b.conflicts()[0]!, 'local');
    await syncBoth();
    expect((await office.get('j')).findings).toEqual(['dent', 'rust']);
  });

  it('that a full disk kept a strategy from resolving is resolved after the next sync', async () => {
    let isFull = true;
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const strategy = () => {
      if (isFull) {
        vi.spyOn(IDBObjectStore.prototype, 'add').mockImplementation(() => {
          throw new DOMException('', 'QuotaExceededError');
        });
      }
      return 'local';
    };
    const { office, a, b } = await createCrew({ sync: { strategy } });
    await a.update('j', { name: 'theirs' });
    await a.sync();
    await b.update('j', { name: 'mine' });
    await b.sync().catch(() => {});
    await expect.poll(() => b.conflicts()).toHaveLength(1);
    expect(logged).toHaveBeenCalledWith(expect.objectContaining({ code: 'offline/storage-full' }));
    isFull = false;
    vi.restoreAllMocks();
    await b.sync();
    await b.sync();
    expect([(await office.get('j')).name, b.conflicts()]).toEqual(['mine', []]);
  });

  it('over an item that was removed counts each increment in it once', async () => {
    const { office, a, b, syncBoth } = await createCrew();
    await a.update('j', { name: 'theirs', lines: [JOB.lines[1]] });
    await b.update('j', { name: 'mine', lines: [{ id: 'l1', qty: increment(1) }, JOB.lines[1]] });
    await b.update('j', { name: 'later', lines: [{ id: 'l1', qty: increment(4) }, JOB.lines[1]] });
    await syncBoth();
    await b.resolve(b.conflicts()[0]!, 'local');
    await syncBoth();
    expect(await office.get('j')).toMatchObject({ name: 'later', lines: [{ id: 'l1', qty: 6 }, JOB.lines[1]] });
  });

  it('takes a list of fields, and refuses one that is not in dispute', async () => {
    const { office, b, syncBoth } = await clash();
    await expect(b.resolve(b.conflicts()[0]!, ['count'])).rejects.toMatchObject({ code: 'offline/bad-choice' });
    await b.resolve(b.conflicts()[0]!, ['note']);
    await syncBoth();
    expect([await office.get('j'), givenUp(b)]).toMatchObject([
      { name: 'theirs', note: 'mine' },
      [['resolved', 'name: mine']],
    ]);
  });

  it('gives a displaced value to discarded(), from where it is put back, also after a reload', async () => {
    const { office, deviceB, b, syncBoth } = await clash();
    await b.update('j', { note: 'again' });
    await syncBoth();
    const reloaded = deviceB.tab().open<any>('jobs');
    await reloaded.ready;
    expect([reloaded.conflicts()[0]?.fields, givenUp(reloaded)]).toEqual([['name'], [['superseded', 'note: mine']]]);
    const [entry] = reloaded.discarded();
    await reloaded.putBack(entry!);
    await expect(reloaded.putBack(entry!)).rejects.toMatchObject({ code: 'offline/already-settled' });
    await reloaded.sync();
    expect([await office.get('j'), reloaded.discarded()]).toMatchObject([{ name: 'theirs', note: 'mine' }, []]);
  });

  it.each([
    ['server-wins', 'theirs', 'mine'],
    ['client-wins', 'mine', 'theirs'],
  ])('leaves in discarded() what %s overrules', async (strategy, stands, overruled) => {
    const { office, b } = await clash({ sync: { strategy } });
    expect([(await office.get('j')).name, givenUp(b)]).toEqual([
      stands,
      [['overruled', `name: ${overruled}`, `note: ${overruled}`]],
    ]);
  });

  it.each([1, 2, 12])(
    "is won once by %i edits that were rescued to another device, with 'client-wins'",
    async (count) => {
      const options = { sync: { strategy: 'client-wins' } };
      const { server, office, b } = await createCrew(options);
      await office.update('j', { name: 'theirs' });
      for (let at = 0; at < count; at++) await b.update('j', { name: `mine ${at}`, count: increment(1) });
      const spare = createDevice(server, 'bo').tab().open<any>('jobs', options);
      await spare.importUnsent(await b.exportUnsent());
      await spare.sync();
      expect(spare.get('j').name).toBe(`mine ${count - 1}`);
      await spare.update('j', { name: 'changed there' });
      await spare.sync();
      await b.sync();
      expect([await office.get('j'), b.get('j')]).toMatchObject(
        Array(2).fill({ name: 'changed there', count: 10 + count }),
      );
    },
  );
});

describe('a rejection', () => {
  it.each<[string, (store: any) => Promise<void>]>([
    ['mends', (store) => store.retry(store.rejected()[0], { note: 'mended' })],
    ['overwrites', (store) => store.retry(store.rejected()[0], undefined, { overwrite: true })],
    ['puts back', (store) => store.discard(store.rejected()[0]).then(() => store.putBack(store.discarded()[0]))],
  ])('of an increment counts once when each of two devices %s it', async (_name, sendAgain) => {
    const { server, office, b } = await createCrew();
    await b.update('j', { count: increment(-11) });
    await b.sync();
    const spare = createDevice(server, 'bo').tab().open<any>('jobs');
    await spare.importUnsent(await b.exportUnsent());
    await office.update('j', { count: 30 });
    for (const store of [spare, b]) {
      await store.sync();
      await sendAgain(store);
      await store.sync();
    }
    expect([(await office.get('j')).count, b.rejected()]).toMatchObject([19, [{ code: 'sync/conflict' }]]);
  });

  it('of a creation is superseded when the record is typed again', async () => {
    const { office, b } = await createCrew();
    await b.put({ id: 'k', name: '', note: 'old' });
    await b.sync();
    const [old] = b.rejected();
    await b.put({ id: 'k', name: 'K', note: 'new' });
    await b.sync();
    await expect(b.retry(old!, { name: 'K' })).rejects.toMatchObject({ code: 'offline/already-settled' });
    expect([await office.get('k'), b.rejected(), b.statusOf('k'), b.discarded()]).toMatchObject([
      { note: 'new' },
      [],
      'synced',
      [{ reason: 'superseded', record: { note: 'old' } }],
    ]);
  });

  it('of an update is superseded once all its fields are set again', async () => {
    const { b } = await createCrew();
    await b.update('j', { name: '', note: 'old' });
    await b.sync();
    await b.update('j', { name: 'Only this' });
    await b.sync();
    expect(b.rejected()).toHaveLength(1);
    await b.update('j', { name: 'Both', note: 'new' });
    await b.sync();
    expect([b.rejected(), b.discarded()]).toMatchObject([[], [{ reason: 'superseded' }]]);
  });

  it.each([
    [false, 'theirs', [{ fields: ['note'], local: { note: 'mine' } }]],
    [true, 'mine', []],
  ])('that is retried meets what was changed meanwhile, with overwrite: %s', async (overwrite, note, conflicts) => {
    const { office, b } = await createCrew();
    await b.update('j', { name: '', note: 'mine' });
    await b.sync();
    await office.update('j', { note: 'theirs', count: 4 });
    await b.sync();
    await b.retry(b.rejected()[0]!, { name: 'Mended', count: 5 }, { overwrite });
    await b.sync();
    expect([await office.get('j'), b.conflicts()]).toMatchObject([{ name: 'Mended', count: 5, note }, conflicts]);
  });
});
