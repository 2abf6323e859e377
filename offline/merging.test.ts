import { createOfflineStore, increment, transact } from 'haversack/offline';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createCrew, JOB, Job } from './testing/crew';
import { createDevice, offline, startServer } from './testing/harness';

const append = (store: any, finding: string) => store.update('j', { findings: [...store.get('j').findings, finding] });
const setLine = (store: any, id: string, patch: object) =>
  store.update('j', {
    lines: store.get('j').lines.map((line: any) => (line.id === id ? { ...line, ...patch } : line)),
  });

describe('lists', () => {
  it.each([true, false])('keep what both append, with a sync between two appends: %s', async (syncsBetween) => {
    const { office, a, b, syncBoth } = await createCrew();
    await append(a, 'rust');
    await append(b, 'crack');
    if (syncsBetween) await syncBoth();
    await append(b, 'leak');
    await syncBoth();
    expect((await office.get('j')).findings.toSorted()).toEqual(['crack', 'leak', 'rust']);
    expect([a.get('j'), b.conflicts(), b.discarded()]).toEqual([b.get('j'), [], []]);
  });

  it("show another's items under a queued append", async () => {
    const { deviceB, a, b } = await createCrew();
    await append(a, 'rust');
    await a.sync();
    await append(b, 'crack');
    deviceB.link = async (request, forward) =>
      request.url.endsWith('push') ? new Response(null, { status: 404 }) : forward(request);
    await expect(b.sync()).rejects.toThrow();
    expect(b.get('j').findings.toSorted()).toEqual(['crack', 'rust']);
  });

  it('name the item and field in dispute, and take the rest', async () => {
    const { office, a, b, syncBoth } = await createCrew();
    await setLine(a, 'l2', { qty: 5 });
    await b.update('j', {
      lines: [
        { id: 'l2', qty: 7, text: 'b' },
        { id: 'l1', qty: 3 },
        { id: 'l3', qty: 1 },
      ],
    });
    await syncBoth();
    const lines = (qty: number) => [
      { id: 'l2', qty, text: 'b' },
      { id: 'l1', qty: 3 },
      { id: 'l3', qty: 1 },
    ];
    expect(b.conflicts()).toMatchObject([
      {
        fields: ['lines.l2.qty'],
        disputes: [{ base: 2, local: 7, remote: 5 }],
        local: { lines: lines(7) },
        remote: { lines: lines(5) },
      },
    ]);
    await b.resolve(b.conflicts()[0]!, 'local');
    await syncBoth();
    expect((await office.get('j')).lines).toEqual(lines(7));
  });

  it.each<[any, string[]]>([
    ['local', ['new', 'one', 'mine again', 'three']],
    ['remote', ['new', 'one', 'theirs', 'three']],
    [{ ...JOB, findings: ['new', 'one', 'both', 'three'] }, ['new', 'one', 'both', 'three']],
  ])('without ids dispute one item, which %j settles', async (choice, findings) => {
    const { office, a, b, syncBoth } = await createCrew();
    await office.update('j', { findings: ['one', 'two', 'three'] });
    await syncBoth();
    await a.update('j', { findings: ['one', 'theirs', 'three'] });
    await a.update('j', { findings: ['new', 'one', 'theirs', 'three'] });
    await b.update('j', { findings: ['one', 'mine', 'three'] });
    await b.update('j', { findings: ['one', 'mine again', 'three'] });
    await syncBoth();
    expect(b.conflicts()).toMatchObject([{ fields: ['findings.1'], disputes: [{ local: 'mine again' }] }]);
    await b.resolve(b.conflicts()[0]!, choice);
    await syncBoth();
    expect([(await office.get('j')).findings, b.conflicts()]).toEqual([findings, []]);
  });
});

describe('a count that two people lower', () => {
  const order = (store: any, id: string, count: unknown) =>
    transact(() => [store.put({ id, name: 'Order' }), store.update('j', { count })]);

  it('in transactions lets only one through, until the other is mended', async () => {
    const { office, a, b, syncBoth } = await createCrew();
    await Promise.all([order(a, 'a', 9), order(b, 'b', 9)]);
    await syncBoth();
    expect([(await office.list()).length, b.rejected()]).toMatchObject([2, [{ code: 'sync/conflict' }]]);
    await b.retry(b.rejected()[0]!);
    await b.sync();
    await b.retry(b.rejected()[0]!, { count: increment(-1) });
    await syncBoth();
    expect([(await office.list()).length, a.get('j').count, b.rejected()]).toEqual([3, 8, []]);
  });

  it('is a conflict in a transaction of one edit', async () => {
    const { a, b, syncBoth } = await createCrew();
    for (const store of [a, b]) await transact(() => store.update('j', { count: 9 }));
    await syncBoth();
    expect(b.conflicts()).toMatchObject([{ fields: ['count'] }]);
  });

  it('adds up with increment, through a reload and a lost reply', async () => {
    const { office, deviceB, a, b } = await createCrew();
    await Promise.all([order(a, 'a', increment(-1)), order(b, 'b', increment(-1))]);
    await a.sync();
    deviceB.link = (request, forward) => forward(request).then(offline);
    await expect(b.sync()).rejects.toThrow();
    deviceB.link = (request, forward) => forward(request);
    const reloaded = deviceB.tab().open<any>('jobs');
    await reloaded.sync();
    expect([(await office.list()).length, reloaded.get('j').count]).toEqual([3, 8]);
  });

  it('is checked by the schema, and later increments go on without a refused one', async () => {
    const { office, a, b, syncBoth } = await createCrew();
    await a.update('j', { count: increment(-7) });
    await b.update('j', { count: increment(-7) });
    await b.update('j', { count: increment(-1) });
    await syncBoth();
    expect([(await office.get('j')).count, b.rejected()]).toMatchObject([
      2,
      [{ errors: { count: [expect.any(String)] } }],
    ]);
    await office.update('j', { count: increment(20) });
    await b.retry(b.rejected()[0]!);
    await b.sync();
    expect(b.get('j').count).toBe(15);
  });

  it('keeps an increment through a migration that renames and scales the number', async () => {
    const server = await startServer({ collections: { jobs: { schema: z.looseObject({ id: z.string() }) } } });
    const office = server.collection('team', 'jobs');
    await office.put({ id: 'j', euros: 5 });
    const device = createDevice(server);
    const old = device.tab().open<any>('jobs');
    await old.sync();
    await old.update('j', { euros: increment(2) });
    old.dispose();
    await office.put({ id: 'j', cents: 900 });
    const next = device
      .tab()
      .open<any>('jobs', { version: 2, migrate: ({ id, euros }: any) => ({ id, cents: euros * 100 }) });
    await next.sync();
    expect(await office.get('j')).toEqual({ id: 'j', cents: 1100 });
  });

  it('waits for a transport that cannot add, and holds up only its record', async () => {
    const sent: string[] = [];
    const transport = {
      name: 'plain',
      push: async ([{ id, edits }]: any) => {
        sent.push(edits[0].key);
        return [{ id, results: [{ record: edits[0].record }] }];
      },
      pull: async () => ({ records: [], cursor: '', reset: false, more: false }),
    };
    const jobs = createOfflineStore<any>('jobs', { database: 'cannot-add', sync: { transport, auto: false } });
    await jobs.put(JOB);
    await jobs.update('j', { count: increment(1) });
    await jobs.update('j', { name: 'Later' });
    await jobs.put({ id: 'other' });
    await expect(jobs.sync()).rejects.toMatchObject({ code: 'offline/outdated-server' });
    expect([sent, jobs.online(), jobs.queued().map(({ waits }) => waits?.code)]).toEqual([
      ['j', 'other'],
      true,
      ['offline/outdated-server', 'offline/depends-on-waiting'],
    ]);
    jobs.dispose();
  });
});

it.each([true, false])(
  "leaves another's tick standing after a tick and an untick, the first sent before: %s",
  async (isSent) => {
    const { office, deviceB, a, b, syncBoth } = await createCrew();
    await a.update('j', { unsafe: true });
    await b.update('j', { unsafe: true });
    deviceB.link = offline;
    if (isSent) await expect(b.sync()).rejects.toThrow();
    await b.update('j', { unsafe: false, name: 'Renamed' });
    deviceB.link = (request, forward) => forward(request);
    await syncBoth();
    expect([await office.get('j'), b.conflicts()]).toMatchObject([{ unsafe: true, name: 'Renamed' }, []]);
  },
);

it('removes a field whose schema allows no undefined', async () => {
  const { office, b, syncBoth } = await createCrew({ schema: Job });
  await b.update('j', { note: 'x' });
  await syncBoth();
  await b.update('j', { note: undefined });
  await syncBoth();
  expect(await office.get('j')).toStrictEqual(JOB);
});

it("keeps the order of a record's questions, also when only that changes", async () => {
  const { a, b, syncBoth } = await createCrew({ schema: Job });
  await b.update('j', { answers: { zone: 'z', a: 'a', longer: 'l' } });
  await syncBoth();
  expect(Object.keys(a.get('j').answers)).toEqual(['zone', 'a', 'longer']);
  await b.update('j', { answers: { longer: 'l', zone: 'z', a: 'a' } });
  await a.update('j', { answers: { zone: 'changed', a: 'a', longer: 'l' } });
  await syncBoth();
  expect(Object.entries(a.get('j').answers).join()).toBe('longer,l,zone,changed,a,a');
});

describe('a record that is changed in place', () => {
  it.each<[string, (store: any) => any]>([
    ['a shallow copy', (store) => ({ ...store.get('j') })],
    ['get', (store) => store.get('j')],
    ['items', (store) => store.items()[0]],
    ['a query', (store) => store.query()()[0]],
  ])('is stored, when it came from %s', async (_name, read) => {
    const { office, b } = await createCrew();
    await b.update('j', { due: new Date(0) });
    for (const finding of ['x', 'y']) {
      const record = read(b);
      record.findings.push(finding);
      record.lines[0].qty++;
      record.due.setTime(record.due.getTime() + 1);
      await b.put(record);
    }
    await b.sync();
    expect(await office.get('j')).toMatchObject({
      findings: ['x', 'y'],
      lines: [{ qty: 3 }, { qty: 2 }],
      due: new Date(2),
    });
  });

  it('leaves what has arrived since it was read, through a proxy, several puts and a refused one', async () => {
    const { office, b } = await createCrew({ schema: Job });
    const record = new Proxy(b.get('j'), {});
    await office.update('j', { note: 'theirs', count: increment(-3), findings: ['rust'] });
    await b.sync();
    record.findings.push('crack');
    await b.put(record);
    Object.assign(record, { name: '', unsafe: true });
    await expect(b.put(record)).rejects.toMatchObject({ code: 'offline/invalid' });
    record.name = 'Mine';
    for (const _ of [1, 2]) await b.put(record);
    await b.sync();
    const { findings, ...fields } = await office.get('j');
    expect([findings.toSorted(), fields]).toMatchObject([
      ['crack', 'rust'],
      { name: 'Mine', unsafe: true, note: 'theirs', count: 7 },
    ]);
  });

  it.each([1, 2])('conflicts with a change to the same field that has arrived, before put number %i', async (puts) => {
    const { office, b } = await createCrew();
    const record = b.get('j');
    if (puts === 2) await b.put(Object.assign(record, { name: 'Draft' }));
    await b.sync();
    await office.update('j', { name: 'Theirs', count: 3 });
    await b.sync();
    await b.put(Object.assign(record, { name: 'Min', unsafe: true }));
    await b.put(Object.assign(record, { name: 'Mine' }));
    await b.sync();
    expect([await office.get('j'), b.conflicts()]).toMatchObject([
      { name: 'Theirs', count: 3, unsafe: true },
      [{ disputes: [{ field: 'name', local: 'Mine', remote: 'Theirs' }] }],
    ]);
  });

  it('conflicts with a deletion that has arrived', async () => {
    const { office, b } = await createCrew();
    const record = b.get('j');
    await office.remove('j');
    await b.sync();
    await b.put(Object.assign(record, { name: 'Mine' }));
    await b.sync();
    expect([await office.get('j'), b.conflicts()]).toMatchObject([
      undefined,
      [{ local: { name: 'Mine' }, remote: undefined }],
    ]);
  });

  it('does not conflict with what the schema made of its last put, or with the refusal of its creation', async () => {
    const { office, b } = await createCrew({ schema: Job.extend({ name: z.string().trim() }) });
    await b.put({ id: 'k', name: '' });
    const record = b.get('k');
    await b.sync();
    for (const name of ['North ', 'North field ']) {
      await b.put(Object.assign(record, { name }));
      await b.sync();
    }
    expect([await office.get('k'), b.conflicts(), b.rejected()]).toEqual([{ id: 'k', name: 'North field' }, [], []]);
  });

  it('is no obstacle to an undo by putting what was read', async () => {
    const { b } = await createCrew();
    const earlier = b.get('j');
    await b.update('j', { name: 'Changed' });
    await b.put(earlier);
    expect(b.get('j')).toEqual(JOB);
  });

  it('reads as it is stored once the server has refused it and an edit before it', async () => {
    const { b } = await createCrew();
    const record = b.get('j');
    await b.update('j', { name: '' });
    await b.put(Object.assign(record, { count: -1 }));
    await b.sync();
    expect([b.get('j'), b.rejected().length]).toEqual([JOB, 2]);
  });

  it('reads as it is stored once the write has been refused', async () => {
    const { b } = await createCrew({ schema: Job });
    const record = b.items()[0];
    record.name = '';
    await expect(b.put(record)).rejects.toMatchObject({ code: 'offline/invalid' });
    expect([b.get('j'), b.items()]).toEqual([JOB, [JOB]]);
  });
});

describe('a field that the server does not know yet', () => {
  const Newer = Job.extend({
    gps: z.string().optional(),
    lines: z.array(z.object({ id: z.string(), qty: z.number(), lot: z.string().optional() })).optional(),
  });

  it('waits while the rest goes, and arrives after the deploy', async () => {
    const { database, office, deviceB, b } = await createCrew({ schema: Newer });
    await b.update('j', { gps: 'first', name: 'Renamed' });
    await setLine(b, 'l1', { lot: 'L7', qty: 4 });
    await b.put({ id: 'k', name: 'New', gps: 'north' });
    await b.update('j', { gps: 'second' });
    await expect(b.sync()).rejects.toMatchObject({
      code: 'offline/unknown-field',
      message: expect.stringContaining('"jobs"'),
    });
    await b.update('j', { count: 3 });
    await expect(b.sync()).rejects.toThrow();
    const known = { ...JOB, name: 'Renamed', count: 3, lines: [{ id: 'l1', qty: 4 }, JOB.lines[1]] };
    const whole = { ...known, gps: 'second', lines: [{ id: 'l1', qty: 4, lot: 'L7' }, JOB.lines[1]] };
    expect([await office.get('j'), b.get('j'), b.statusOf('j')]).toEqual([known, whole, 'pending']);
    deviceB.server = await startServer({ database, collections: { jobs: { schema: Newer } } });
    await b.sync();
    expect([await office.get('j'), (await office.get('k')).gps, b.pending(), b.error(), b.conflicts()]).toEqual([
      whole,
      'north',
      0,
      undefined,
      [],
    ]);
  });

  it('outlasts the resolution of a conflict that its edit had a part in', async () => {
    const { database, office, deviceB, a, b } = await createCrew({ schema: Newer, sync: { strategy: 'client-wins' } });
    await a.update('j', { note: 'theirs' });
    await a.sync();
    await b.update('j', { note: 'mine' });
    await b.update('j', { note: 'later', gps: 'north' });
    await expect(b.sync()).rejects.toMatchObject({ code: 'offline/unknown-field' });
    await expect(b.sync()).rejects.toMatchObject({ code: 'offline/unknown-field' });
    deviceB.server = await startServer({ database, collections: { jobs: { schema: Newer } } });
    await b.sync();
    expect(await office.get('j')).toMatchObject({ note: 'later', gps: 'north' });
  });

  it('is a conflict if its record was deleted while the reply was lost', async () => {
    const { office, deviceB, b } = await createCrew({ schema: Newer });
    await b.update('j', { name: 'Renamed', gps: 'north' });
    const { link } = deviceB;
    deviceB.link = (request, forward) => forward(request).then(offline);
    await expect(b.sync()).rejects.toMatchObject({ code: 'offline/network' });
    deviceB.link = link;
    await office.remove('j');
    await b.sync().catch(() => b.sync());
    expect(b.conflicts()).toMatchObject([{ local: { gps: 'north' }, remote: undefined }]);
  });

  it('can be cancelled', async () => {
    const { b } = await createCrew();
    await b.update('j', { gps: 'x' });
    await expect(b.sync()).rejects.toThrow();
    expect(b.queued()).toMatchObject([
      { changes: [{ field: 'gps', to: 'x' }], waits: { code: 'offline/unknown-field' } },
    ]);
    await b.cancel(b.queued()[0]!);
    await b.sync();
    expect([b.get('j'), b.discarded()]).toMatchObject([JOB, [{ reason: 'cancelled', record: { gps: 'x' } }]]);
  });

  it("is kept in a list's items by a device whose schema lacks it", async () => {
    const { office, b, syncBoth } = await createCrew({ schema: Job }, Newer);
    await office.update('j', {
      lines: [
        { id: 'l1', qty: 1, lot: 'A' },
        { id: 'l2', qty: 2, lot: 'B' },
      ],
    });
    await syncBoth();
    await b.update('j', {
      lines: [
        { id: 'l2', qty: 9 },
        { id: 'l1', qty: 1 },
      ],
    });
    await syncBoth();
    expect((await office.get('j')).lines).toEqual([
      { id: 'l2', qty: 9, lot: 'B' },
      { id: 'l1', qty: 1, lot: 'A' },
    ]);
  });
});

it('shows an item without an id once, after a transaction and an edit that both build on its conflict', async () => {
  const { a, b, syncBoth } = await createCrew();
  await a.update('j', { findings: ['x', 'y'] });
  await syncBoth();
  await a.update('j', { findings: ['p', 'q'], note: 'theirs' });
  await b.update('j', { findings: ['x', 'rust'] });
  await transact(() => void b.update('j', { findings: ['leak', 'x', 'rust'], note: 'draft' }));
  await b.update('j', { findings: ['leak', 'rust'], note: 'mine' });
  await syncBoth();
  expect(b.conflicts()[0]!.local.findings.filter((item: string) => item === 'rust')).toHaveLength(1);
});
