import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { sql } from '../../../testing/postgres.js';
import { create, failure, fileRef, mutation, update } from '../testing/client';
import { DEFINITIONS, startOrders } from '../testing/orders';

describe('history', () => {
  test('says who changed what and when, newest first, and a version is restored by writing it, photo and all', async () => {
    const { server, as, office, orders } = await startOrders();
    await office.attach(create({ id: 1, note: 'a', photo: fileRef('f', 3) }, 'orders'), 'abc');
    await as('bo').send('PATCH', 'rest/orders/1', { note: 'b', photo: null });
    await as('bo').send('PATCH', 'rest/orders/1', { note: 'b' });
    await orders.remove(1);
    const entries = await orders.history(1);
    expect(entries).toMatchObject([
      { op: 'delete', user: null },
      { op: 'update', user: 'bo', at: expect.any(Date) },
      { op: 'create', user: 'office' },
    ]);
    expect(entries[1]?.changes).toContainEqual({ path: ['note'], from: 'a', to: 'b' });
    await server.prune({ olderThanMs: 0 });
    expect((await as('cy').get('rest/orders/1/files/f')).body).toBe('abc');
    const { items, more } = (await as('cy').get('rest/orders/1/history?page=2&pageSize=2')).body;
    expect([items.length, more]).toEqual([1, false]);
    expect((await as('cy').send('POST', 'rest/orders', items[0].record)).body).toMatchObject({
      id: 1,
      number: 1000,
      note: 'a',
      placed: items[0].record.placed,
    });
    expect(await (await orders.get(1)).photo.text()).toBe('abc');
  });

  test('a version that server code restores is stamped as a new write', async () => {
    const { office, orders } = await startOrders();
    const old = await orders.put({ note: 'a', changed: '2001-01-01T00:00:00.000Z', editor: 'ann' });
    const { changed } = (await office.send('PATCH', 'rest/orders/1', { note: 'b' })).body;
    const restored = await orders.put(old);
    expect([old.editor, restored.note, restored.editor, restored.changed >= changed]).toEqual([
      'ann',
      'a',
      'server',
      true,
    ]);
  });

  test('ends with its retention, can be erased, and does not pass to whoever takes the key next', async () => {
    const definitions = {
      ...DEFINITIONS,
      tags: { schema: z.object({ id: z.string(), owner: z.string() }), history: { days: 30 } },
    };
    const { server, database, as, of } = await startOrders({
      definitions,
      rules: { tags: { canRead: ({ owner }, { user }) => owner === user } },
    });
    await of('tags').putMany(['old', 'erased', 'taken'].map((id) => ({ id, owner: 'ann' })));
    await sql(database, "UPDATE haversack_history SET written_at = now() - interval '31 days' WHERE key = 'old'");
    await of('tags').eraseHistory('erased');
    await of('tags').remove('taken');
    expect(await as('bo').get('rest/tags/taken/history')).toMatchObject(failure(404, 'not-found'));
    await as('bo').send('POST', 'rest/tags', { id: 'taken', owner: 'bo' });
    expect((await as('bo').get('rest/tags/taken/history')).body.items).toMatchObject([{ op: 'create', user: 'bo' }]);
    expect([await of('tags').history('old'), await of('tags').history('erased')]).toEqual([[], []]);
    await server.prune();
    expect(await sql(database, 'SELECT DISTINCT key FROM haversack_history')).toEqual([{ key: 'taken' }]);
  });
});

describe('versions', () => {
  const first = {
    ...DEFINITIONS,
    tags: { schema: z.object({ id: z.string(), price: z.number(), name: z.string().optional() }), history: true },
  };
  const migrate = ({ price, ...rest }: any) => ({ ...rest, cents: price * 100 });
  const revert = ({ cents, colour, ...rest }: any) => ({ ...rest, price: cents / 100 });
  const schema = z.object({
    id: z.string(),
    cents: z.number(),
    name: z.string().optional(),
    colour: z.string().optional(),
  });
  const second = (options = {}) => ({
    ...DEFINITIONS,
    tags: { schema, version: 2, migrate, history: true, ...options },
  });

  test('a migration that is cut short goes on where it stopped, and an older server stops writing', async () => {
    const old = await startOrders({ definitions: first });
    const { database } = old;
    await old.of('tags').putMany(Array.from({ length: 1200 }, (_, at) => ({ id: `t${1000 + at}`, price: at })));
    let calls = 0;
    const failing = (record: any) => (++calls === 700 ? { id: record.id } : migrate(record));
    await expect(startOrders({ database, definitions: second({ migrate: failing }) })).rejects.toMatchObject({
      code: 'sync/migration-failed',
      message: expect.stringContaining('"t1699"'),
    });
    expect(await old.office.push(mutation(create({ id: 'late', price: 1 }, 'tags')))).toMatchObject(
      failure(409, 'version'),
    );
    expect(await old.office.pull(null, 'tags')).toMatchObject(failure(409, 'version'));
    const [{ of }] = (await Promise.all(
      [1, 2].map(() => startOrders({ database, definitions: second({ migrate: failing }) })),
    )) as [typeof old];
    expect(calls).toBe(1400);
    expect((await of('tags').list()).map(({ cents }) => cents)).toEqual(
      Array.from({ length: 1200 }, (_, at) => at * 100),
    );
    expect(await of('tags').history('t1001')).toMatchObject([{ op: 'create', record: { cents: 100 } }]);
    await expect(startOrders({ database, definitions: first })).rejects.toMatchObject({ code: 'sync/newer-data' });
  });

  test('a record with no version is not migrated on a guess', async () => {
    const { database, of } = await startOrders({ definitions: first });
    await of('tags').put({ id: 'a', price: 2 });
    await sql(database, 'UPDATE haversack_records SET shape = NULL; DELETE FROM haversack_shapes');
    const definitions = second({
      schema: first.tags.schema,
      migrate: (record: any) => ({ ...record, price: record.price * 100 }),
    });
    await expect(startOrders({ database, definitions })).rejects.toThrow('storedVersion');
    const started = await startOrders({ database, definitions, rules: { tags: { storedVersion: 1 } } });
    expect(await started.of('tags').list()).toEqual([{ id: 'a', price: 200 }]);
  });

  test('with revert, an older device pulls and sends in its own shape, and keeps what it cannot see', async () => {
    const { office, of, database } = await startOrders({ definitions: second({ revert }) });
    await of('tags').put({ id: 'a', cents: 250, colour: 'red' });
    expect((await office.pull(null, 'tags', 1)).body.records).toEqual([['a', { id: 'a', price: 2.5 }]]);
    expect((await office.apply(update('a', 'price', 2.5, 3, 'tags'))).results).toEqual([
      { record: { id: 'a', price: 3 } },
    ]);
    expect((await office.apply(update('a', 'price', 2.5, 4, 'tags'))).results).toMatchObject([
      { conflicts: [['price']] },
    ]);
    await office.apply(create({ id: 'b', price: 1 }, 'tags'));
    expect(await of('tags').list()).toEqual([
      { id: 'a', cents: 300, colour: 'red' },
      { id: 'b', cents: 100 },
    ]);
    expect(await office.pull(null, 'tags', 3)).toMatchObject(failure(409, 'version'));
    expect(await (await startOrders({ database, definitions: second() })).office.pull(null, 'tags', 1)).toMatchObject(
      failure(409, 'version'),
    );
  });
});
