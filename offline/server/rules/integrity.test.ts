import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { sql } from '../../../testing/postgres.js';
import { connect, create, failure, mutation, refused, remove, update } from '../testing/client';
import { DEFINITIONS, idsOf, provisional, startOrders } from '../testing/orders';

const ann = { id: 'ann', name: 'Ann', email: 'a@example.com' };

describe('references and unique fields', () => {
  test('hold on every road in, with the error on its field', async () => {
    const { office, customers, orders, products, server } = await startOrders();
    await customers.put(ann);
    await products.put({ id: 'nut', name: 'Nut' });
    const twin = { ...ann, id: 'twin' };
    const order = {
      id: 5,
      customer: 'nobody',
      lines: [
        { product: 'nut', qty: 1 },
        { product: 'bolt', qty: 1 },
      ],
    };
    for (const [name, record, errors] of [
      ['customers', twin, { email: ['Already in use'] }],
      ['orders', order, { customer: ['No such record'], 'lines.1.product': ['No such record'] }],
    ] as const) {
      expect(await office.send('POST', `rest/${name}`, record)).toMatchObject({
        status: 422,
        body: { code: 'sync/invalid', errors },
      });
      expect((await office.apply(create(record, name))).refusal).toMatchObject({ code: 'sync/invalid', errors });
      await expect(server.collection('team', name).put(record)).rejects.toMatchObject({ errors });
    }
    await expect(
      customers.putMany([
        { id: 'b', name: 'B', email: 'x' },
        { id: 'c', name: 'C', email: 'x' },
      ]),
    ).rejects.toThrow('email: Already in use');
    expect([idsOf(await customers.list()), await orders.list()]).toEqual([['ann'], []]);
    // Another space has its own records.
    await server.collection('other', 'customers').put(twin);
    await expect(server.collection('other', 'orders').put({ customer: 'ann' })).rejects.toThrow('No such record');
  });

  test('blanks are not duplicates, fields are unique together, and a freed value can be taken', async () => {
    const { office, customers, products } = await startOrders();
    await customers.putMany([
      ann,
      { id: 'b', name: 'B', email: '' },
      { id: 'c', name: 'C', email: '' },
      { id: 'd', name: 'D', email: 'd' },
    ]);
    await products.putMany(
      [
        ['a', '1'],
        ['a', '2'],
        ['b', '1'],
        ['b', undefined],
        ['b', undefined],
      ].map(([supplier, sku], id) => ({ id: `p${id}`, name: 'P', supplier, sku })),
    );
    await expect(products.update('p2', { supplier: 'a' })).rejects.toMatchObject({
      errors: { supplier: ['Already in use'], sku: ['Already in use'] },
    });
    const swap = [
      update('ann', 'email', ann.email, 'd', 'customers'),
      update('d', 'email', 'd', ann.email, 'customers'),
    ];
    expect(await office.apply(...swap)).toHaveProperty('results');
    const long = 'é\0'.repeat(5000);
    const steps = [
      update('ann', 'email', 'd', long, 'customers'),
      update('b', 'email', '', 'd', 'customers'),
      update('c', 'email', '', long, 'customers'),
    ];
    const { body } = await office.push(...steps.map((edit) => mutation(edit)));
    expect(body.outcomes.map(({ refusal }: any) => refusal?.code)).toEqual([undefined, undefined, 'sync/invalid']);
  });

  test('hold under writers at once on several servers', async () => {
    const first = await startOrders();
    const second = await startOrders({ database: first.database });
    const clients = [first, second, first, second, first, second].map(({ office }) => office);
    const replies = await Promise.all(
      clients.map((client, at) => client.send('POST', 'rest/customers', { ...ann, id: `c${at}` })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([201, 422, 422, 422, 422, 422]);
    const made = await Promise.all(clients.map((client) => client.send('POST', 'rest/orders', {})));
    expect(made.map(({ body }) => [body.id, body.number]).sort()).toEqual(
      [1, 2, 3, 4, 5, 6].map((id) => [id, 999 + id]),
    );
    for (let round = 0; round < 8; round++) {
      await first.customers.put({ id: `r${round}`, name: 'R' });
      const race = await Promise.all([
        first.office.send('POST', 'rest/orders', { customer: `r${round}` }),
        second.office.send('DELETE', `rest/customers/r${round}`),
      ]);
      expect([
        [201, 409],
        [422, 204],
      ]).toContainEqual(race.map(({ status }) => status));
    }
  });

  test('a deletion is restricted, cascades or unsets, and devices hear of it', async () => {
    const { office, customers, orders, products, of } = await startOrders();
    await customers.putMany([{ id: 'b', name: 'B', boss: 'ann' }, ann]);
    await products.put({ id: 'nut', name: 'Nut' });
    await of('tags').putMany([{ id: 'x' }, { id: 'y' }]);
    const order = await orders.put({ customer: 'ann', tags: ['x', 'y', 'x'], lines: [{ product: 'nut', qty: 1 }] });
    await of('notes').putMany([{ order: order.id }, { order: order.id }]);
    const { cursor } = await office.pullAll(null, 'notes');
    expect(await office.send('DELETE', 'rest/products/nut')).toMatchObject(failure(409, 'referenced'));
    expect(await office.apply(remove(ann, 'customers'))).toMatchObject(refused('referenced'));
    expect(await customers.get('b')).toHaveProperty('boss', 'ann');
    await office.send('DELETE', 'rest/tags/x');
    const { records } = await office.pullAll(null, 'orders');
    expect(records[0]?.[1]).toMatchObject({ tags: ['y'], editor: 'office' });
    expect(await office.apply(remove(ann, 'customers'), remove(records[0]?.[1], 'orders'))).toHaveProperty('results');
    expect((await office.pullAll(cursor, 'notes')).records.sort()).toEqual([
      ['1', null],
      ['2', null],
    ]);
    expect(await customers.list()).toEqual([{ id: 'b', name: 'B', boss: null }]);
  });

  test('a cascade goes round a circle, and is refused whole where it meets a restriction or a required field', async () => {
    const node = z.object({ id: z.string(), up: z.string() });
    const definitions = {
      nodes: { schema: node, references: { up: { to: 'nodes', onDelete: 'cascade' } } },
      pins: { schema: node, references: { up: 'nodes' } },
      marks: { schema: node, references: { up: { to: 'nodes', onDelete: 'unset' } } },
    };
    const { server } = await startOrders({ definitions: { ...DEFINITIONS, ...definitions } });
    const nodes = server.collection('team', 'nodes');
    await nodes.putMany(['ab', 'bc', 'ca', 'dc', 'ee'].map(([id, up]) => ({ id, up })));
    for (const name of ['pins', 'marks']) {
      await server.collection('team', name).put({ id: 'p', up: 'd' });
      await expect(nodes.remove('a')).rejects.toMatchObject({
        code: 'sync/referenced',
        message: expect.stringContaining(name),
      });
      await server.collection('team', name).remove('p');
    }
    expect(await nodes.list()).toHaveLength(5);
    await nodes.remove('a');
    expect(idsOf(await nodes.list())).toEqual(['e']);
  });

  test('a rule that stored records break names them, also when it comes back', async () => {
    const bare = Object.fromEntries(Object.entries(DEFINITIONS).map(([name, { schema }]) => [name, { schema }]));
    const { database } = await startOrders();
    const { customers } = await startOrders({ database, definitions: bare });
    await customers.putMany([
      ann,
      { ...ann, id: 'twin' },
      { id: 'lost', name: 'L', boss: 'nobody' },
      { id: 'fine', name: 'F', boss: 'ann' },
    ]);
    await expect(startOrders({ database })).rejects.toMatchObject({
      code: 'sync/broken-rule',
      message: expect.stringMatching(/"email".*"ann" and "twin" in space "team"/),
    });
    await customers.remove('twin');
    await expect(startOrders({ database })).rejects.toThrow(/"boss".*not there: "lost" in space "team"\./);
    await customers.remove('lost');
    await expect((await startOrders({ database })).customers.put({ ...ann, id: 'twin' })).rejects.toThrow(
      'Already in use',
    );
  });

  test('a server that is still running keeps the rules that a newer one has added', async () => {
    const plain = Object.fromEntries(Object.entries(DEFINITIONS).map(([name, { schema }]) => [name, { schema }]));
    const old = await startOrders({ definitions: plain });
    await old.customers.put(ann);
    const { orders } = await startOrders({ database: old.database });
    await orders.put({ customer: 'ann' });
    await expect(old.customers.put({ ...ann, id: 'bo', boss: 'nobody' })).rejects.toMatchObject({
      errors: { email: ['Already in use'], boss: ['No such record'] },
    });
    await expect(old.customers.remove('ann')).rejects.toMatchObject({ code: 'sync/referenced' });
    await old.customers.put({ id: 'bo', name: 'Bo', boss: 'ann' });
  });

  test('are checked from indexes, as a scope is answered, before the table has statistics', async () => {
    const rules = { customers: { scope: ({ crews }: any) => ({ crew: crews }) } };
    const { server, database, customers } = await startOrders({ rules });
    await sql(database, 'ALTER TABLE haversack_records SET (autovacuum_enabled = false)');
    await connect(server, 'bo', 'team', { 'x-crews': 'red' }).pull(null, 'customers');
    await customers.putMany(
      Array.from({ length: 3000 }, (_, at) => ({
        id: `c${at}`,
        name: 'C',
        email: `e${at}`,
        crew: at < 5 ? 'red' : 'blue',
      })),
    );
    await server.close();
    const rowsRead = async () => {
      const others = 'SELECT FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
      await expect.poll(() => sql(database, others), { timeout: 20_000 }).toEqual([]);
      return Number(
        (
          await sql(
            database,
            "SELECT seq_tup_read + idx_tup_fetch AS n FROM pg_stat_user_tables WHERE relname = 'haversack_records'",
          )
        )[0].n,
      );
    };
    const before = await rowsRead();
    const again = await startOrders({ database, rules });
    const bo = again.as('bo', 'red');
    expect((await bo.pullAll(null, 'customers')).keys).toHaveLength(5);
    expect((await bo.get('rest/customers')).body.total).toBe(5);
    expect((await bo.send('POST', 'rest/customers', { id: 'n', name: 'N', crew: 'red', email: 'e9' })).status).toBe(
      422,
    );
    expect((await bo.send('DELETE', 'rest/customers/c1')).status).toBe(204);
    await again.server.close();
    const read = (await rowsRead()) - before;
    expect([read > 0, read < 100]).toEqual([true, true]);
  });
});

describe('generated fields and keys', () => {
  test('the server gives them, whatever a user sends, and a refusal leaves no gap', async () => {
    const { office, as, orders } = await startOrders();
    const forged = { number: 7777, placed: '2001-01-01T00:00:00Z', editor: 'boss' };
    const { body: first, headers } = await office.send('POST', 'rest/orders', forged);
    expect([first, headers.get('location')]).toMatchObject([
      { id: 1, number: 1000, editor: 'office' },
      '/sync/rest/orders/1',
    ]);
    expect(Date.now() - Date.parse(first.placed)).toBeLessThan(60_000);
    expect((await office.send('POST', 'rest/orders', { customer: 'nobody' })).status).toBe(422);
    expect((await as('bo').send('PUT', 'rest/orders/1', forged)).body).toEqual(first);
    expect((await as('bo').send('PATCH', 'rest/orders/1', { ...forged, note: 'x' })).body).toMatchObject({
      number: 1000,
      placed: first.placed,
      editor: 'bo',
    });
    expect(await as('cy').apply(update('1', 'editor', 'office', 'cy', 'orders'))).toMatchObject({
      results: [{ record: { editor: 'bo' } }],
    });
    expect(await orders.put({})).toMatchObject({ id: 2, number: 1001, editor: 'server' });
    await orders.putMany([{}, { id: 50, number: 2000, placed: new Date(0) }]);
    expect((await orders.list()).slice(2)).toMatchObject([
      { id: 50, number: 2000, placed: new Date(0) },
      { id: 51, number: 2001 },
    ]);
    await expect(orders.put({ number: 2000 })).rejects.toThrow('number: Already in use');
    await orders.remove(51);
    expect(await orders.put({})).toMatchObject({ id: 52, number: 2002 });
  });

  test('a provisional key is replaced, its references follow, and a resend gets the same', async () => {
    const { office, of } = await startOrders();
    const [order, note] = [provisional(1), provisional(2)];
    const both = mutation(
      create({ id: note, order }, 'notes'),
      create({ id: order }, 'orders'),
      update(String(order), 'note', undefined, 'x', 'orders'),
    );
    const later = mutation(create({ id: provisional(3), order }, 'notes'));
    const unrelated = mutation(create({ id: provisional(4) }, 'orders'));
    for (const _ of ['sent', 'sent again']) {
      const { outcomes } = (await office.push(both, unrelated, later)).body;
      expect(outcomes.map(({ results }: any) => results)).toMatchObject([
        [
          { assignedKey: 1, record: { id: 1, order: 1 } },
          { assignedKey: 1, record: { number: 1000 } },
          { assignedKey: 1, record: { note: 'x' } },
        ],
        [{ assignedKey: 2 }],
      ]);
    }
    expect(await of('notes').list()).toEqual([{ id: 1, order: 1 }]);
  });

  test('a create that is sent again with its Idempotency-Key makes one record', async () => {
    const { office, as, orders } = await startOrders();
    const post = (client = office, note = 'a') =>
      client.send('POST', 'rest/orders', { note }, { 'idempotency-key': 'k' });
    expect(await Promise.all([post(), post(), post()])).toMatchObject(Array(3).fill({ status: 201, body: { id: 1 } }));
    expect(await post(office, 'b')).toMatchObject(failure(422, 'key-reused'));
    expect((await post(as('bo'))).body.id).toBe(2);
    expect(await orders.list()).toHaveLength(2);
  });
});
