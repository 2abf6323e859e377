import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { Random } from '../../testing/simulation/random';
import { create, failure, fileRef, mutation, refused, remove, update } from '../testing/client';
import { type Crewed, DEFINITIONS, idsOf, provisional, startOrders } from '../testing/orders';

const isOffice = (session: Crewed) => session.isOffice;

describe('fields', () => {
  const fields = {
    cost: { canRead: isOffice },
    'lines.margin': { canRead: isOffice },
    office: { canRead: isOffice },
    total: { canWrite: isOffice },
  };
  const lines = [
    { product: 'nut', qty: 1, margin: 31337 },
    { product: 'bolt', qty: 2, margin: 42424 },
  ];
  const shownLines = lines.map(({ margin, ...line }) => line);
  const SECRETS = /31337|42424|77777|embargo|scanfile/;

  async function setUp() {
    const started = await startOrders({ rules: { orders: { fields } } });
    await started.products.putMany([
      { id: 'nut', name: 'Nut' },
      { id: 'bolt', name: 'Bolt' },
    ]);
    const order = {
      id: 1,
      note: 'rush',
      total: 5,
      cost: 77777,
      lines,
      office: { remark: 'embargo', scan: fileRef('scanfile', 3) },
    };
    await started.office.attach(create(order, 'orders'), 'abc');
    return { ...started, bo: started.as('bo') };
  }

  test('a hidden field is in no pull, reply, conflict or history, and cannot be searched, sorted, filtered or added up', async () => {
    const { bo, office, orders } = await setUp();
    await orders.update(1, { cost: 177777 });
    const replies = [
      (await bo.pull(null, 'orders')).body,
      await bo.apply(update('1', 'note', 'stale', 'x', 'orders')),
      await bo.apply(update('1', 'lines', shownLines, [shownLines[1]], 'orders')),
      (await bo.send('PATCH', 'rest/orders/1', { note: 'slow' })).body,
      (
        await bo.send('POST', 'batch', {
          writes: [{ op: 'update', collection: 'orders', key: 1, record: { note: 'rush' } }],
        })
      ).body,
      ...(await Promise.all(['', '/1', '/1/history'].map(async (path) => (await bo.get(`rest/orders${path}`)).body))),
    ];
    for (const reply of replies) expect(JSON.stringify(reply)).toMatch(/"total":5/);
    expect(JSON.stringify(replies)).not.toMatch(SECRETS);
    expect([replies[0].hidden, replies[5].hidden]).toEqual(Array(2).fill(['cost', 'lines.margin', 'office']));
    expect(replies.at(-1).items).toHaveLength(4);
    const found = async (client: typeof bo) =>
      Promise.all(['embargo', '77777', 'rush'].map(async (q) => (await client.get(`rest/orders?q=${q}`)).body.total));
    expect([await found(bo), await found(office)]).toEqual([
      [0, 0, 1],
      [1, 1, 1],
    ]);
    for (const query of [
      'orders?sort=-cost',
      'orders?filter[cost][gt]=1',
      'orders?filter[lines][contains]=42',
      'orders?sort=lines.0.margin',
      'orders?filter[lines.-1.margin]=1',
      'orders?filter[office.remark]=a',
      'orders/-/totals?sum=lines.margin',
      'orders/-/totals?groupBy=cost',
      'notes?sort=order.cost',
      'notes?filter[order.cost]=1',
      'notes/-/totals?groupBy=order.office',
    ])
      expect(await bo.get(`rest/${query}`), query).toMatchObject(failure(403, 'forbidden'));
    expect([
      (await bo.get('rest/orders/1/files/scanfile')).status,
      (await office.get('rest/orders/1/files/scanfile')).status,
    ]).toEqual([404, 200]);
    expect(JSON.stringify((await bo.get('openapi.json')).body)).not.toMatch(/margin|remark/);
  });

  test('an edit by someone who cannot see it leaves it whole, also in lines that move or change', async () => {
    const { bo, orders } = await setUp();
    const moved = [{ ...shownLines[1], qty: 9 }, shownLines[0], { product: 'nut', qty: 7 }];
    expect(await bo.apply(update('1', 'lines', shownLines, moved, 'orders'))).toMatchObject({
      results: [{ record: { lines: moved } }],
    });
    expect((await bo.send('PUT', 'rest/orders/1', { note: 'new', lines: moved })).status).toBe(200);
    const stored = await orders.get(1);
    expect(stored).toMatchObject({ note: 'new', total: 5, cost: 77777, office: { remark: 'embargo' } });
    expect(stored.lines).toEqual([{ ...lines[1], qty: 9 }, lines[0], moved[2]]);
  });

  test('a write to a locked field is refused, whether or not it guesses right', async () => {
    const { bo, orders } = await setUp();
    for (const [field, value] of [
      ['cost', 1],
      ['cost', 77777],
      ['total', 6],
      ['total', null],
    ] as const)
      expect(await bo.send('PATCH', 'rest/orders/1', { [field]: value })).toMatchObject({
        status: 403,
        body: { errors: { [field]: [expect.any(String)] } },
      });
    expect(await bo.apply(update('1', 'total', 5, undefined, 'orders'))).toMatchObject(refused('forbidden'));
    expect(await bo.apply(create({ id: provisional(), cost: 1 }, 'orders'))).toMatchObject(refused('forbidden'));
    expect(await bo.apply(update('1', 'cost', 77777, 1, 'orders'))).toEqual({
      ...(await bo.apply(update('1', 'cost', 5, 1, 'orders'))),
      id: expect.any(String),
    });
    expect(await orders.history(1)).toHaveLength(1);
  });

  test('a record is deleted as it was shown, and is restored with its number and its hidden fields', async () => {
    const { bo, orders } = await setUp();
    const before = await orders.get(1);
    await bo.apply(remove((await bo.pullAll(null, 'orders')).records[0]?.[1], 'orders'));
    const [deletion] = (await bo.get('rest/orders/1/history')).body.items;
    expect([deletion.op, await orders.get(1)]).toEqual(['delete', undefined]);
    expect((await bo.send('POST', 'rest/orders', deletion.record)).status).toBe(201);
    expect(await orders.get(1)).toEqual({
      ...before,
      office: { remark: 'embargo', scan: expect.any(File) },
      editor: 'bo',
      changed: expect.any(String),
    });
  });

  test('it comes back with a deleted record whose edit is kept, and an object that needs it cannot be removed', async () => {
    const ship = z.object({ to: z.string(), cost: z.number().optional() }).optional();
    const tags = { schema: z.object({ id: z.string(), note: z.string().optional(), ship }), history: true };
    const rules = { tags: { fields: { 'ship.cost': { canRead: isOffice } } } };
    const { as, of } = await startOrders({
      definitions: { tags, customers: tags, products: tags, orders: tags },
      rules,
    });
    await of('tags').put({ id: 'a', ship: { to: 'Oslo', cost: 7 } });
    expect(await as('bo').apply(update('a', 'ship', { to: 'Oslo' }, undefined, 'tags'))).toMatchObject({
      refusal: { code: 'sync/forbidden', errors: { ship: ['You may not remove this'] } },
    });
    await of('tags').remove('a');
    const edit = mutation(update('a', 'note', undefined, 'Mine', 'tags'));
    await as('bo').push(edit);
    await as('bo').push({
      ...mutation(create({ id: 'a', note: 'Mine', ship: { to: 'Oslo' } }, 'tags')),
      settles: [edit.id],
    });
    expect(await of('tags').get('a')).toEqual({ id: 'a', note: 'Mine', ship: { to: 'Oslo', cost: 7 } });
  });

  test('a default or a hook supplies a hidden field, and a device starts anew when it is shown', async () => {
    const definitions = {
      ...DEFINITIONS,
      tags: { schema: z.object({ id: z.string(), rank: z.number().default(3), price: z.number() }) },
    };
    const isHidden = { canRead: ({ crews }: Crewed) => crews.includes('buyers') };
    const rules = {
      tags: { fields: { rank: isHidden, price: isHidden }, beforeWrite: ({ after }: any) => ({ price: 9, ...after }) },
    };
    const { as } = await startOrders({ definitions, rules });
    expect((await as('bo').send('POST', 'rest/tags', { id: 'a' })).body).toEqual({ id: 'a' });
    expect(await as('bo').apply(create({ id: 'b', rank: 3 }, 'tags'))).toHaveProperty('results');
    const { cursor } = await as('bo').pullAll(null, 'tags');
    expect(await as('bo', 'buyers').pullAll(cursor, 'tags')).toMatchObject({
      reset: true,
      records: [
        ['a', { rank: 3, price: 9 }],
        ['b', { rank: 3, price: 9 }],
      ],
    });
  });
});

describe('scope', () => {
  const rules = {
    customers: { scope: ({ isOffice, crews }: Crewed) => isOffice || { crew: crews } },
    orders: { scope: ({ isOffice, crews }: Crewed) => isOffice || { 'customer.crew': crews }, canReview: isOffice },
    notes: { scope: ({ isOffice, crews }: Crewed) => isOffice || { 'order.customer.crew': crews } },
  };

  async function setUp(options = {}) {
    const started = await startOrders({ rules, ...options });
    await started.customers.putMany(
      ['red', 'blue', 'green'].map((crew) => ({ id: crew, name: `The ${crew} firm`, crew })),
    );
    await started.orders.putMany(['red', 'blue', 'green', 'red'].map((customer) => ({ customer, total: 10 })));
    await started.of('notes').putMany([1, 2, 3].map((order) => ({ order })));
    return { ...started, bo: started.as('bo', 'red') };
  }
  const changes = ({ records, reset }: any) => [
    reset,
    ...records.map(([key, record]: any) => (record ? '+' : '-') + key).sort(),
  ];

  test('records come and go with their own field, their parent and the crews, and only the difference is sent', async () => {
    const { as, bo, customers, orders, of } = await setUp();
    const first = await bo.pullAll(null, 'notes');
    expect([changes(first), first.pages[0].remaining]).toEqual([[true, '+1'], undefined]);
    await of('notes').update(2, { text: 'Not theirs' });
    let { cursor } = first;
    const next = async (client = bo) => {
      const pulled = await client.pullAll(cursor, 'notes');
      cursor = pulled.cursor;
      return changes(pulled);
    };
    expect(await next()).toEqual([false]);
    await customers.update('blue', { crew: 'red' });
    expect(await next()).toEqual([false, '+2']);
    await orders.update(1, { customer: 'green' });
    expect(await next()).toEqual([false, '-1']);
    await of('notes').update(3, { order: 4 });
    expect(await next()).toEqual([false, '+3']);
    expect(await next(as('bo', 'red', 'green'))).toEqual([false, '+1']);
    expect(await next(as('bo', 'green'))).toEqual([false, '-2', '-3']);
    expect(await next(as('bo'))).toEqual([false, '-1']);
  });

  test('it governs REST, totals, history, attachments and writes', async () => {
    const { bo, office, orders } = await setUp();
    await office.attach(update('2', 'photo', undefined, fileRef('f', 3), 'orders'), 'abc');
    expect(idsOf((await bo.get('rest/orders')).body.items)).toEqual([1, 4]);
    expect((await bo.get('rest/orders/-/totals?sum=total')).body.items).toEqual([{ count: 2, sum: { total: 20 } }]);
    for (const path of ['', '/history', '/files/f'])
      expect([
        (await bo.get(`rest/orders/2${path}`)).status,
        (await office.get(`rest/orders/2${path}`)).status,
      ]).toEqual([404, 200]);
    expect((await bo.send('DELETE', 'rest/orders/2')).status).toBe(404);
    for (const edit of [
      update('2', 'customer', 'blue', 'red', 'orders'),
      update('1', 'customer', 'red', 'blue', 'orders'),
      create({ id: provisional(), order: 2 }, 'notes'),
      create({ id: provisional() }, 'orders'),
    ])
      expect(await bo.apply(edit)).toMatchObject(refused('forbidden'));
    expect(
      await bo.apply(
        create({ id: provisional(1), order: provisional(2) }, 'notes'),
        create({ id: provisional(2), customer: 'red' }, 'orders'),
      ),
    ).toHaveProperty('results');
    expect((await orders.list()).map(({ customer }) => customer)).toEqual(['red', 'blue', 'green', 'red', 'red']);
  });

  test('a deleted record stays with those who had it, whatever becomes of its parents and their keys', async () => {
    const definitions = { ...DEFINITIONS, notes: { ...DEFINITIONS.notes, history: true } };
    const { as, bo, customers } = await setUp({ definitions });
    const readers = () =>
      Promise.all(['red', 'blue'].map(async (crew) => (await as('cy', crew).get('rest/notes/1/history')).status));
    await bo.send('DELETE', 'rest/orders/1');
    expect(await readers()).toEqual([200, 404]);
    expect((await as('cy', 'blue').send('POST', 'rest/orders', { id: 1, customer: 'blue' })).status).toBe(201);
    await customers.update('red', { crew: 'blue' });
    expect(await readers()).toEqual([200, 404]);
  });

  test('a record out of scope lends nothing to a search, a filter, a sort or a group', async () => {
    const { bo } = await setUp({ rules: { customers: rules.customers } });
    const ids = async (query: string) => idsOf((await bo.get(`rest/orders?${query}`)).body.items);
    expect([
      await ids('q=firm'),
      await ids('filter[customer.name][contains]=firm'),
      await ids('sort=customer'),
      await ids('sort=customer.name'),
    ]).toEqual([
      [1, 4],
      [1, 4],
      [1, 4, 2, 3],
      [1, 4, 2, 3],
    ]);
    expect((await bo.get('rest/orders/-/totals?groupBy=customer.name')).body.items).toMatchObject([
      { 'customer.name': 'The red firm', count: 2 },
      { 'customer.name': null, count: 2 },
    ]);
  });

  test.each([1, 2, 3])(
    'a device holds exactly its scope after any changes between its pages (seed %i)',
    async (seed) => {
      const { as, customers, orders, of } = await setUp({ limits: { pageRecords: 2 } });
      const random = new Random(seed);
      const pick = <T>(...items: T[]) => random.pick(items) as T;
      const colour = () => pick('red', 'blue', 'green');
      await orders.putMany(Array.from({ length: 10 }, () => ({ customer: colour() })));
      const held = new Map<string, any>();
      let [crews, cursor]: [string[], string | null] = [['red'], null];
      const page = async () => {
        const { body } = await as('bo', ...crews).pull(cursor, 'orders');
        if (body.reset) held.clear();
        for (const [key, record] of body.records) record ? held.set(key, record) : held.delete(key);
        cursor = body.cursor;
        return body.more;
      };
      for (let step = 0; step < 40; step++) {
        const id = 1 + pick(...Array(14).keys());
        await pick<() => unknown>(
          () => customers.update(colour(), { crew: colour() }),
          () => orders.put({ id, customer: colour(), total: step }),
          () => orders.remove(id),
          () => (crews = [colour(), colour()]),
          // Enough for a pull to go by the scope's index, and not by the writes.
          () => step % 4 || of('tags').putMany(Array.from({ length: 501 }, (_, at) => ({ id: `${step}-${at}` }))),
        )();
        if (pick(true, true, false)) await page();
        if (step % 5 < 4) continue;
        while (await page());
        const theirs = idsOf((await customers.list()).filter(({ crew }) => crews.includes(crew)));
        const summary = (records: any[]) =>
          records.map(({ id, total, customer }) => [id, total, customer].join()).sort();
        expect(summary([...held.values()])).toEqual(
          summary((await orders.list()).filter(({ customer }) => theirs.includes(customer))),
        );
      }
    },
  );

  test('work for a job that was reassigned is listed for those who may review it, until it is sent again or dismissed', async () => {
    const { server, bo, office, orders } = await setUp();
    await orders.update(1, { customer: 'blue' });
    const [work, other] = ['Fixed the pump', 'Second try'].map((note) =>
      mutation(update('1', 'note', undefined, note, 'orders')),
    ) as any[];
    for (const sent of [work, work, other]) await bo.push(sent);
    const listed = {
      id: work.id,
      user: 'bo',
      refusal: { code: 'sync/forbidden' },
      edits: [{ key: '1', changes: [{ to: 'Fixed the pump' }] }],
    };
    expect((await office.get('refused')).body.items).toMatchObject([{ id: other.id }, listed]);
    expect([(await bo.get('refused')).body.items, (await bo.send('DELETE', `refused/bo/${other.id}`)).status]).toEqual([
      [],
      404,
    ]);
    expect((await office.send('DELETE', `refused/bo/${other.id}`)).status).toBe(204);
    expect(await server.refused('team')).toMatchObject([listed]);
    await orders.update(1, { customer: 'red' });
    await bo.push({ ...mutation(...work.edits), settles: [work.id] });
    expect(await server.refused('team')).toEqual([]);
  });

  test('a misspelt rule is refused', async () => {
    for (const [given, name] of [
      [{ order: {} }, 'order'],
      [{ orders: { canread: isOffice } }, 'canread'],
      [{ orders: { fields: { cots: {} } } }, 'cots'],
      [{ orders: { fields: { cost: { canRead: false } } } }, 'canRead'],
    ] as const)
      await expect(startOrders({ rules: given as any, database: 'memory://' })).rejects.toMatchObject({
        code: 'sync/bad-option',
        message: expect.stringContaining(`"${name}"`),
      });
  });
});
