import { once } from 'node:events';
import { defineForm } from 'haversack/forms';
import { createHttpClient, createRestSource, type ListQuery, toFormErrors } from 'haversack/http';
import jsonServer from 'json-server';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as z from 'zod';
import { startServer } from '../offline/testing/harness';
import { listen } from '../testing/page-server.js';

const schema = z.object({ id: z.string(), name: z.string().min(1, 'Name it'), state: z.string().nullish() });
const SITES = [
  { id: 'a/1', name: 'Bay North', state: 'MS' },
  { id: 'b', name: 'Bay South', state: 'MS' },
  { id: 'c', name: 'Bay West', state: 'TX' },
  { id: 'd', name: 'Hill', state: 'MS' },
];

async function onOurServer() {
  const server = await startServer({ collections: { sites: { schema } } });
  await server.collection('team', 'sites').putMany(SITES);
  const { url, close } = await listen(server.fetch);
  onTestFinished(close);
  const open = () =>
    createRestSource(createHttpClient({ baseUrl: `${url}/sync/rest`, headers: { 'x-user': 'ann' } }), 'sites', {
      schema,
    });
  return Object.assign(open(), { open });
}

async function onJsonServer() {
  const server = jsonServer
    .create()
    .use(jsonServer.bodyParser, jsonServer.router({ sites: structuredClone(SITES) }))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const query = ({ search, sort = [], filters, page, pageSize }: ListQuery) => ({
    ...filters,
    q: search,
    _page: page,
    _limit: pageSize,
    _sort: sort.map((field) => field.replace('-', '')).join() || undefined,
    _order: sort.map((field) => (field[0] === '-' ? 'desc' : 'asc')).join() || undefined,
  });
  return createRestSource(createHttpClient({ baseUrl: `http://127.0.0.1:${server.address().port}` }), '/sites/', {
    schema,
    query,
  });
}

describe.each([
  ['our REST face', onOurServer],
  ['json-server', onJsonServer],
])('on %s', (_name, open) => {
  it('searches, filters, sorts and pages', async () => {
    const page = await (await open()).list({
      search: 'bay',
      filters: { state: 'MS' },
      sort: ['-name'],
      page: 2,
      pageSize: 1,
    });
    expect(page).toEqual({ items: [SITES[0]], total: 2 });
  });

  it('creates, reads, updates and removes', async () => {
    const sites = await open();
    const { id } = await sites.create({ name: 'New', state: 'AK' });
    expect(await sites.update(id, { state: undefined })).toEqual({ id, name: 'New', state: null });
    await sites.remove(id);
    await expect(sites.get(id)).rejects.toMatchObject({ status: 404 });
    await expect(sites.remove('..')).rejects.toMatchObject({ code: 'http/invalid-url' });
    expect([await sites.get('a/1'), (await sites.list()).total]).toEqual([SITES[0], 4]);
  });
});

it('refuses a stale write, until the record is read again', async () => {
  const mine = await onOurServer();
  await mine.get('b');
  await mine.open().update('b', { name: 'Theirs' });
  await expect(mine.update('b', { name: 'Mine' })).rejects.toMatchObject({ status: 412 });
  await expect(mine.remove('b')).rejects.toMatchObject({ status: 412 });
  expect((await mine.get('b')).name).toBe('Theirs');
  for (const name of ['Mine', 'Again']) expect((await mine.update('b', { name })).name).toBe(name);
});

it("puts a 422's errors on a form in one call", async () => {
  const sites = await onOurServer();
  const form = defineForm({ id: { initial: 'e' }, name: { initial: '' } });
  expect(await form.submit((site) => sites.create(site).catch((error) => form.setErrors(toFormErrors(error))))).toBe(
    false,
  );
  expect(form.errors()).toEqual({ name: ['Name it'] });
});

it.each([
  [{ errors: { 'lines[0].zip': 'Bad' } }, { 'lines.0.zip': ['Bad'] }],
  [{ errors: [{ pointer: '#/lines/0/zip', detail: 'Bad' }] }, { 'lines.0.zip': ['Bad'] }],
  [{ issues: [{ path: ['lines', 0], message: 'Bad' }] }, { 'lines.0': ['Bad'] }],
  [{ detail: [{ loc: ['body', 'zip'], msg: 'Bad' }] }, { zip: ['Bad'] }],
  [{ detail: 'Closed' }, { '': [expect.stringContaining('Closed')] }],
])('reads the errors in %j', async (body, errors) => {
  const http = createHttpClient({ baseUrl: 'http://127.0.0.1', fetch: () => Response.json(body, { status: 422 }) });
  expect(await http.post('sites').catch(toFormErrors)).toEqual(errors);
});
