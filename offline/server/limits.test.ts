import { expect, test } from 'vitest';
import * as z from 'zod';
import { startServer } from '../testing/harness';
import { connect, create, failure, fileRef, mutation, refused, update } from './testing/client';
import { startOrders } from './testing/orders';

const collections = { sites: { schema: z.looseObject({ id: z.string() }) } };
const limits = { bodyBytes: 50_000, recordBytes: 1000, nesting: 4, attachmentBytes: 100 };
const nested = (levels: number): unknown => (levels ? { a: nested(levels - 1) } : 1);
const endless = () => new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1024)) });

test('a body is refused by its declared length unread, and without one as soon as it passes the limit', async () => {
  const ann = connect(await startServer({ collections, limits }));
  await ann.push(mutation(create({ id: 'a', photo: fileRef('f', 100) })));
  for (const [method, path] of [
    ['POST', 'push'],
    ['POST', 'pull'],
    ['POST', 'rest/sites'],
    ['PUT', 'files/f'],
  ] as const) {
    const silent = await ann.raw(method, path, new ReadableStream(), { 'content-length': '50001' });
    expect(await ann.read(silent)).toMatchObject(failure(413, 'too-large'));
    expect(await ann.read(await ann.raw(method, path, endless()))).toMatchObject(failure(413, 'too-large'));
  }
});

test('a record is measured in bytes, also when it grows by small edits', async () => {
  const ann = connect(await startServer({ collections, limits }));
  const large = { id: 'a', text: 'é'.repeat(500) };
  expect(await ann.push(mutation(create(large)))).toMatchObject(failure(413, 'too-large'));
  expect(await ann.send('POST', 'rest/sites', large)).toMatchObject(failure(413, 'too-large'));
  expect((await ann.send('POST', 'rest/sites', { id: 'a', text: 'x'.repeat(980) })).status).toBe(201);
  expect(await ann.apply(update('a', 'more', undefined, 1))).toMatchObject(refused('too-large'));
  expect(await ann.send('PATCH', 'rest/sites/a', { more: 1 })).toMatchObject(failure(413, 'too-large'));
});

test('nesting is limited in records, in paths and in the message', async () => {
  const ann = connect(await startServer({ collections, limits }));
  const tooDeep = failure(422, 'too-deep');
  expect(await ann.apply(create({ id: 'a', a: nested(3) }))).toHaveProperty('results');
  expect(await ann.push(mutation(create({ id: 'b', a: nested(4) })))).toMatchObject(tooDeep);
  expect(await ann.push(mutation(update('a', 'a.a.a.a.a', undefined, 1)))).toMatchObject(tooDeep);
  expect(await ann.send('PATCH', 'rest/sites/a', nested(5))).toMatchObject(tooDeep);
  expect(await ann.send('POST', 'push', `{"a":${'['.repeat(20_000)}${']'.repeat(20_000)}}`)).toMatchObject(tooDeep);
});

test('an attachment that is too large is refused before it is uploaded', async () => {
  const ann = connect(await startServer({ collections, limits }));
  const { body } = await ann.push(mutation(create({ id: 'a', photo: fileRef('f', 101) })));
  expect(body).toMatchObject({ outcomes: [refused('too-large')], upload: [] });
});

test('many small edits to a large record are answered a part at a time', async () => {
  const ann = connect(await startServer({ collections }));
  await ann.apply(create({ id: 'a', count: 0, text: 'x'.repeat(200_000) }));
  const edits = Array.from({ length: 3000 }, (_, n) => update('a', 'count', n, n + 1));
  const { body } = await ann.push(...edits.map((edit) => mutation(edit)));
  expect(body.outcomes).toHaveLength(20);
  expect((await ann.get('rest/sites/a')).body.count).toBe(20);
  expect(await ann.push(mutation(...edits.slice(20)))).toMatchObject(failure(413, 'too-large'));
});

test('a reply stops before the edit that would make every earlier copy of a record large', async () => {
  const ann = connect(await startServer({ collections }));
  await ann.apply(create({ id: 'a', count: 0 }));
  const small = Array.from({ length: 500 }, (_, n) => mutation(update('a', 'count', n, n + 1)));
  const { body } = await ann.push(...small, mutation(update('a', 'text', undefined, 'x'.repeat(200_000))));
  expect(body.outcomes).toHaveLength(500);
});

test('a list, a batch, totals or a history that would be too large is refused, with how much fits', async () => {
  const { office, orders } = await startOrders({ limits: { replyBytes: 35_000 } });
  await orders.putMany(Array.from({ length: 6 }, (_, at) => ({ note: String(at).repeat(10_000) })));
  for (const total of [1, 2, 3]) await orders.update(1, { total });
  const writes = [1, 2, 3, 4].map((key) => ({ op: 'update', collection: 'orders', key, record: { total: 9 } }));
  for (const reply of [
    await office.get('rest/orders'),
    await office.get('rest/orders/-/totals?groupBy=note'),
    await office.send('POST', 'batch', { writes }),
  ])
    expect(reply).toMatchObject({
      status: 413,
      body: { code: 'sync/too-large', detail: expect.stringContaining('first 3 items') },
    });
  expect(await office.get('rest/orders/1/history')).toMatchObject(failure(413, 'too-large'));
  expect((await office.get('rest/orders?pageSize=3&page=2')).body).toMatchObject({
    items: [{ id: 4 }, { id: 5 }, { id: 6 }],
    total: 6,
  });
  expect([(await orders.list()).length, (await orders.get(1)).total]).toEqual([6, 3]);
});

test('a record with a great many faults is answered with the first of them', async () => {
  const schema = z.object({ id: z.string(), items: z.array(z.string()) });
  const ann = connect(await startServer({ collections: { sites: { schema } } }));
  const record = { id: 'a', items: Array(90_000).fill(1) };
  const [outcome, rest] = [await ann.apply(create(record)), (await ann.send('POST', 'rest/sites', record)).body];
  for (const { errors } of [outcome.refusal, rest]) expect(errors['items.0']).toHaveLength(1);
  for (const reply of [outcome, rest]) expect(JSON.stringify(reply).length).toBeLessThan(20_000);
});
