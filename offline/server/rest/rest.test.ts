import { expect, test } from 'vitest';
import * as z from 'zod';
import { startServer } from '../../testing/harness';
import { connect, failure, update } from '../testing/client';

const loose = { sites: { schema: z.looseObject({ id: z.string() }) } };

test('create, get, patch, put and delete, each of which reaches devices', async () => {
  const ann = connect(await startServer());
  const made = await ann.send('POST', 'rest/sites', { name: 'Quay', city: 'Oslo', count: 1 });
  const { id } = made.body;
  const path = `rest/sites/${id}`;
  expect([made.status, made.headers.get('location')]).toEqual([201, `/sync/${path}`]);
  expect((await ann.get(path)).body).toEqual({ id, name: 'Quay', city: 'Oslo', count: 1 });
  expect(await ann.send('POST', 'rest/sites', made.body)).toMatchObject(failure(409, 'conflict'));
  expect((await ann.send('PATCH', path, { name: 'Dock', city: null })).body).toEqual({ id, name: 'Dock', count: 1 });
  expect((await ann.send('PUT', path, { name: 'Pier' })).body).toEqual({ id, name: 'Pier' });
  const { records, cursor } = await ann.pullAll();
  expect(records).toEqual([[id, { id, name: 'Pier' }]]);
  expect((await ann.send('DELETE', path)).status).toBe(204);
  expect((await ann.pullAll(cursor)).records).toEqual([[id, null]]);
  for (const method of ['PATCH', 'PUT', 'DELETE'])
    expect((await ann.send(method, path, { name: 'X' })).status).toBe(404);
});

test('of writers with the same ETag, one wins', async () => {
  const ann = connect(await startServer());
  const etag = (await ann.send('POST', 'rest/sites', { id: 'a', name: 'Quay' })).headers.get('etag') as string;
  const write = (method: string, tag: string, name = 'X') =>
    ann.send(method, 'rest/sites/a', { name }, { 'if-match': tag });
  const replies = await Promise.all(['A', 'B', 'C'].map((name) => write('PATCH', etag, name)));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 412, 412]);
  for (const method of ['PUT', 'DELETE']) expect(await write(method, etag)).toMatchObject(failure(412, 'stale'));
  expect((await write('PATCH', `"0", W/${(await ann.get('rest/sites/a')).headers.get('etag')}`)).status).toBe(200);
  expect((await write('DELETE', '*')).status).toBe(204);
});

test('a date is ISO text here and a date for devices', async () => {
  const ann = connect(await startServer());
  const iso = '2024-03-05T09:00:00.000Z';
  const made = await ann.send('POST', 'rest/sites', { name: '2024-03-05', visited: '2024-03-05T10:00+01:00' });
  expect(made.body).toMatchObject({ name: '2024-03-05', visited: iso });
  expect((await ann.pullAll()).records[0]?.[1].visited).toEqual({ $date: iso });
  for (const visited of ['2024-02-30', '2024-03-05T10:00', 'soon']) {
    const reply = await ann.send('POST', 'rest/sites', { name: 'X', visited });
    expect([reply.status, Object.keys(reply.body.errors)]).toEqual([422, ['visited']]);
  }
});

test('awkward text is stored, found and filtered as it is', async () => {
  const ann = connect(await startServer({ collections: loose }));
  const texts = [
    `o'k"; --`,
    '100%',
    'a_b',
    'n\0l',
    'x\ud800',
    '\udc00y',
    '\\u0000',
    '\uf8ff0041',
    '{a,b}',
    'NULL',
    '😀',
  ];
  for (const [id, text] of texts.entries())
    await ann.send('POST', 'rest/sites', { id: `k${id}`, text, map: { [text]: true } });
  for (const [id, text] of texts.entries()) {
    const record = { id: `k${id}`, text, map: { [text]: true } };
    expect((await ann.get(`rest/sites/k${id}`)).body).toEqual(record);
    // A URL cannot hold half a surrogate pair.
    if (/\p{Cs}/u.test(text)) continue;
    for (const query of [{ q: text }, { 'filter[text]': text }, { [`filter[map.${text}]`]: 'true', sort: text }]) {
      expect((await ann.get(`rest/sites?${new URLSearchParams(query as any)}`)).body.items).toEqual([record]);
    }
  }
});

test('awkward keys have an address', async () => {
  const ann = connect(await startServer());
  for (const id of ['a/b', '50% ?#', '__proto__', 'NULL', '"{,}\\']) {
    const { headers } = await ann.send('POST', 'rest/sites', { id, name: 'X' });
    const path = headers.get('location')?.replace('/sync/', '') as string;
    expect((await ann.send('PATCH', path, { name: 'Y' })).body).toEqual({ id, name: 'Y' });
  }
});

test('__proto__ is a field like any other', async () => {
  const schema = { '~standard': { version: 1, vendor: 'test', validate: (value: unknown) => ({ value }) } } as const;
  const ann = connect(await startServer({ collections: { sites: { schema } } }));
  await ann.send('POST', 'rest/sites', '{"id":"a","__proto__":{"x":1}}');
  await ann.send('PATCH', 'rest/sites/a', '{"__proto__":{"x":2}}');
  await ann.apply(update('a', '__proto__.x', 2, 3));
  expect(await (await ann.raw('GET', 'rest/sites/a')).text()).toBe('{"id":"a","__proto__":{"x":3}}');
  expect({}).not.toHaveProperty('x');
});

test('a wrong address or method says so', async () => {
  const ann = connect(await startServer());
  expect(await ann.get('rest/constructor')).toMatchObject(failure(404, 'unknown-collection'));
  for (const path of ['', 'rest', 'rest/sites/%00', 'rest/sites/%ff', '../other']) {
    expect(await ann.get(path)).toMatchObject(failure(404, 'not-found'));
  }
  const { status, headers } = await ann.send('DELETE', 'rest/sites');
  expect([status, headers.get('allow')]).toEqual([405, 'GET, POST']);
});
