import { increment, transact } from 'haversack/offline';
import { describe, expect, it, vi } from 'vitest';
import { createCrew, JOB } from './testing/crew';
import { createDevice, offline } from './testing/harness';

const through = (request: Request, forward: any) => forward(request);

describe('folding', () => {
  it('keeps 20,000 edits of a 4.6 kB record under 1 MB, in a rescue file and each way on the wire', async () => {
    const { office, deviceB, b } = await createCrew();
    await b.update('j', { note: 'x'.repeat(4600) });
    deviceB.link = offline;
    await expect(b.sync()).rejects.toThrow();
    for (let start = 0; start < 20_000; start += 500)
      await Promise.all(
        Array.from({ length: 500 }, (_, at) => b.update('j', { name: `Edit ${start + at}`, count: increment(1) })),
      );
    expect([b.pending(), (await b.exportUnsent()).size < 1_000_000]).toEqual([20_001, true]);
    let bytes = 0;
    deviceB.link = async (request, forward) => {
      bytes += (await request.clone().text()).length;
      const response = await forward(request);
      bytes += (await response.clone().text()).length;
      return response;
    };
    await b.sync();
    expect(bytes).toBeLessThan(1_000_000);
    expect([await office.get('j'), b.pending()]).toMatchObject([{ name: 'Edit 19999', count: 20_010 }, 0]);
  });

  it('leaves alone a transaction, and what may have reached the server', async () => {
    const { office, deviceB, b } = await createCrew();
    const addTwelve = () => Promise.all(Array.from({ length: 12 }, () => b.update('j', { count: increment(1) })));
    await b.update('j', { count: increment(1) });
    deviceB.link = (request, forward) => forward(request).then(offline);
    await expect(b.sync()).rejects.toThrow();
    await addTwelve();
    await transact(() => [b.update('j', { count: increment(1) }), b.put({ id: 'k', name: 'K' })]);
    await addTwelve();
    await vi.waitFor(() =>
      expect(b.queued().map(({ mayHaveArrived, edits }) => [mayHaveArrived, edits.length])).toEqual([
        [true, 1],
        [false, 1],
        [false, 2],
        [false, 1],
      ]),
    );
    deviceB.link = through;
    await b.sync();
    expect((await office.get('j')).count).toBe(36);
  });

  it('sends the rest again when the server refuses one field', async () => {
    const { office, b } = await createCrew();
    const writes = Array.from({ length: 12 }, (_, at) =>
      b.update('j', at === 5 ? { name: '' } : { note: `Note ${at}` }),
    );
    const verdicts = Promise.all(writes.map((write) => b.verdict(write)));
    await b.sync();
    expect((await verdicts).map(({ status }) => status)).toEqual(Array(12).fill('synced').with(5, 'rejected'));
    expect([await office.get('j'), b.rejected()]).toMatchObject([
      { name: 'Job', note: 'Note 11' },
      [{ changes: [{ field: 'name', to: '' }] }],
    ]);
  });
});

describe('cancel', () => {
  it('takes one edit out from under the later ones, and it can be put back', async () => {
    const { office, b } = await createCrew();
    await b.update('j', { name: 'Wrong', findings: ['a'] });
    await b.update('j', { findings: ['a', 'b'] });
    const [first] = b.queued();
    expect(first).toMatchObject({
      key: 'j',
      mayHaveArrived: false,
      changes: [
        { field: 'name', from: 'Job', to: 'Wrong' },
        { field: 'findings.+0', to: 'a' },
      ],
    });
    await b.cancel(first!);
    await expect(b.cancel(first!)).rejects.toMatchObject({ code: 'offline/already-settled' });
    await b.sync();
    expect([await office.get('j'), b.conflicts()]).toEqual([{ ...JOB, findings: ['b'] }, []]);
    await b.putBack(b.discarded()[0]!);
    expect([b.get('j').name, b.get('j').findings.toSorted()]).toEqual(['Wrong', ['a', 'b']]);
  });

  it('of a creation takes the later edits of the record along', async () => {
    const { office, b } = await createCrew();
    await b.put({ id: 'k', name: 'K' });
    await b.update('k', { note: 'later' });
    await b.cancel(b.queued()[0]!);
    await b.sync();
    expect([await office.get('k'), b.get('k'), b.discarded()]).toMatchObject([
      undefined,
      undefined,
      [{ record: { note: 'later' } }, { record: { name: 'K' } }],
    ]);
  });

  it('of an edit that had arrived keeps the later one that took it back', async () => {
    const { office, deviceB, b } = await createCrew();
    await b.update('j', { findings: ['rust'] });
    deviceB.link = (request, forward) => forward(request).then(offline);
    await expect(b.sync()).rejects.toThrow();
    deviceB.link = through;
    await b.update('j', { findings: [] });
    await b.cancel(b.queued()[0]!);
    await b.sync();
    expect(b.get('j').findings).toEqual(['rust']);
    await b.putBack(b.discarded().find(({ changes }) => changes[0]?.from === 'rust')!);
    await b.sync();
    expect((await office.get('j')).findings).toEqual([]);
  });

  it('of an increment that had arrived does not count twice when it is put back', async () => {
    const { office, deviceB, b } = await createCrew();
    await b.update('j', { count: increment(1) });
    deviceB.link = (request, forward) => forward(request).then(offline);
    await expect(b.sync()).rejects.toThrow();
    deviceB.link = through;
    await b.cancel(b.queued()[0]!);
    await b.putBack(b.discarded()[0]!);
    await b.sync();
    expect([(await office.get('j')).count, b.get('j').count]).toEqual([11, 11]);
  });
});

describe('verdict', () => {
  it('tells what became of each write, once the server has answered', async () => {
    const { office, b } = await createCrew();
    await office.update('j', { note: 'theirs' });
    const writes = [
      b.put({ id: 'k', name: 'K' }),
      ...Array.from({ length: 12 }, (_, count) => b.update('k', { count })),
      b.put({ id: 'bad', name: '' }),
      b.update('j', { note: 'mine' }),
      b.update('j', { count: 10 }),
      transact(() => b.put({ id: 't', name: 'T' })),
    ];
    const heard = vi.fn();
    const verdicts = Promise.all(writes.map((write) => b.verdict(write).finally(heard)));
    await Promise.all(writes);
    await vi.waitFor(() => expect(heard).toHaveBeenCalledOnce());
    await b.sync();
    expect(await verdicts).toMatchObject([
      ...Array(13).fill({ status: 'synced' }),
      { status: 'rejected', entry: { key: 'bad', code: 'sync/invalid' } },
      { status: 'conflict', conflict: { fields: ['note'] } },
      { status: 'unchanged' },
      { status: 'synced' },
    ]);
  });

  it.each([
    ['client-wins', 'synced'],
    ['server-wins', 'discarded'],
  ])('waits for %s, and for a sync in another tab', async (strategy, status) => {
    const { office, deviceB, b } = await createCrew({ sync: { strategy } });
    await office.update('j', { name: 'theirs' });
    const write = b.update('j', { name: 'mine' });
    const verdict = b.verdict(write);
    await write;
    await deviceB.tab().open('jobs', { sync: { strategy } }).sync();
    expect((await verdict).status).toBe(status);
  });

  it('ends with a signal or the store, and knows a local store and a stray promise', async () => {
    const { server, b } = await createCrew();
    await expect(b.verdict(b.remove('j'), { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    await expect(b.verdict(Promise.resolve())).rejects.toMatchObject({ code: 'offline/not-a-write' });
    const waiting = b.verdict(b.put({ id: 'k', name: 'K' }));
    b.dispose();
    await expect(waiting).rejects.toMatchObject({ code: 'offline/disposed' });
    const local = createDevice(server).tab().open<any>('jobs', { sync: false });
    expect([await local.verdict(local.put(JOB)), local.queued()]).toEqual([{ status: 'local' }, []]);
  });
});

it('fetches a collection anew, and keeps its queue', async () => {
  const { deviceB, b } = await createCrew();
  const cursors: unknown[] = [];
  deviceB.link = async (request, forward) => {
    if (request.url.endsWith('pull')) cursors.push((await request.clone().json()).cursor);
    return forward(request);
  };
  await b.update('j', { name: 'Queued' });
  await b.refetch();
  expect([cursors, b.get('j').name, b.discarded()]).toEqual([[null], 'Queued', []]);
});

it('knows when the last sync ended, after a failure and a reload too', async () => {
  const { server } = await createCrew();
  const device = createDevice(server);
  const jobs = device.tab().open('jobs');
  await jobs.ready;
  expect(jobs.lastSynced()).toBeUndefined();
  const start = Date.now();
  await jobs.sync();
  const ended = jobs.lastSynced()!;
  expect(+ended).toBeGreaterThanOrEqual(start);
  device.link = offline;
  await expect(jobs.sync()).rejects.toThrow();
  const reloaded = device.tab().open('jobs');
  await reloaded.ready;
  expect([jobs.lastSynced(), reloaded.lastSynced()]).toEqual([ended, ended]);
});

it('keeps a pause through a reload only if asked, until it is resumed', async () => {
  const { server, office } = await createCrew();
  const device = createDevice(server);
  let tab = device.tab();
  const reload = async () => {
    tab.close();
    tab = device.tab();
    const jobs = tab.open<any>('jobs', { sync: { auto: true, events: false } });
    await jobs.ready;
    return jobs;
  };
  (await reload()).pause();
  const second = await reload();
  expect(second.paused()).toBe(false);
  await second.pause({ persist: true });
  await second.put({ id: 'k', name: 'K' });
  const third = await reload();
  expect([third.paused(), third.pending()]).toEqual([true, 1]);
  third.resume();
  await vi.waitFor(async () => expect(await office.get('k')).toBeDefined(), 10_000);
  expect((await reload()).paused()).toBe(false);
});
