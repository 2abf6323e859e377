import { expect, test } from 'vitest';
import * as z from 'zod';
import { startServer } from '../testing/harness';
import { connect, create, failure, fileRef, mutation, refused, update } from './testing/client';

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
