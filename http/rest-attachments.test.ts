import { createHttpClient, createRestSource, withAttachments } from 'haversack/http';
import { isDeferredFile, loadFile } from 'haversack/model';
import { expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';
import { MIB, noise, sha256 } from '../offline/server/testing/uploader';
import { startServer } from '../offline/testing/harness';
import { listen } from '../testing/page-server.js';

const schema = z.object({
  id: z.string(),
  name: z.string(),
  photo: z.file().optional(),
  more: z.array(z.file()).optional(),
});
const hash = async (file: Blob) => sha256(new Uint8Array(await (await loadFile(file)).arrayBuffer()));

async function setUp() {
  const server = await startServer({
    collections: { sites: { schema, canWrite: ({ name }: any) => name !== 'Closed' } },
  });
  const link = { uploaded: 0, pass: (request: Request) => server.fetch(request) };
  const { url, close } = await listen((request: Request) => {
    const size = Number(request.headers.get('content-length'));
    if (size > MIB) return new Response(null, { status: 413 });
    if (request.headers.has('upload-offset')) link.uploaded += size;
    return link.pass(request);
  });
  onTestFinished(close);
  const open = (user = 'ann') =>
    withAttachments(
      createRestSource(createHttpClient({ baseUrl: `${url}/sync/rest`, headers: { 'x-user': user } }), 'sites', {
        schema,
      }),
    );
  return { server, link, open, sites: open(), stored: server.collection('team', 'sites') };
}

test("files go up past a proxy's limit, and come back when they are asked for", async () => {
  const { sites, open, link } = await setUp();
  const [photo, empty] = [new File([noise(3 * MIB)], 'kai é.png', { type: 'image/png' }), new File([], 'empty')];
  const { id } = await sites.create({
    name: 'Quay',
    photo,
    more: [empty, new File(['{'], 'a.json', { type: 'application/json' })],
  });
  const [read] = (await open('bob').list()).items;
  expect([read?.id, isDeferredFile(read?.photo), read?.photo?.name]).toEqual([id, true, 'kai é.png']);
  expect(await Promise.all([read!.photo!, ...read!.more!].map(hash))).toEqual([noise(3 * MIB), '', '{'].map(sha256));
  expect(link.uploaded).toBe(3 * MIB + 1);
});

test('a stored file is not sent again with its record, but is when someone else copies it', async () => {
  const { sites, open, link, stored } = await setUp();
  await sites.create({ id: 'a/1', name: 'Quay', photo: new File(['abc'], 'a.png') });
  const bob = withAttachments(open('bob'));
  const record = await bob.get('a/1');
  expect((await bob.update('a/1', { ...record, name: 'Dock' })).photo).toBe(record.photo);
  expect(link.uploaded).toBe(3);
  await bob.create({ ...record, id: 'b' });
  expect([link.uploaded, await (await stored.get('b')).photo.text()]).toEqual([6, 'abc']);
});

test('a write that is refused uploads nothing', async () => {
  const { sites, link } = await setUp();
  await expect(sites.create({ name: 'Closed', photo: new File(['abc'], 'a') })).rejects.toMatchObject({ status: 403 });
  expect(link.uploaded).toBe(0);
});

test('a save that failed half way goes on where it stopped', async () => {
  const { server, sites, link, stored } = await setUp();
  const record = { id: 'a', name: 'Quay', photo: new File([noise(2 * MIB)], 'a.png') };
  link.pass = async (request) => (link.uploaded > MIB ? new Response(null, { status: 502 }) : server.fetch(request));
  await expect(sites.create(record)).rejects.toMatchObject({ status: 502 });
  Object.assign(link, { uploaded: 0, pass: server.fetch });
  await sites.create(record);
  expect(link.uploaded).toBeLessThan(1.5 * MIB);
  expect(await hash((await stored.get('a')).photo)).toBe(sha256(noise(2 * MIB)));
});

test('a download that is not the file is an error', async () => {
  const { sites, link } = await setUp();
  const { photo } = await sites.create({ name: 'Quay', photo: new File(['abc'], 'a.png') });
  for (const type of ['text/html', 'image/png']) {
    link.pass = async () => new Response('ab', { headers: { 'content-type': type } });
    await expect(loadFile(photo!)).rejects.toMatchObject({ code: 'http/bad-download' });
  }
  for (const [body, range] of [
    ['', '0-2'],
    ['abcd', '0-3'],
    ['bca', '1-3'],
  ]) {
    const headers = { 'content-type': 'image/png', 'content-range': `bytes ${range}/3` };
    link.pass = async () => new Response(body, { status: 206, headers });
    await expect(loadFile(photo!)).rejects.toMatchObject({ code: 'http/bad-download' });
  }
});

test("another back end's client gets the files themselves", async () => {
  const http = createHttpClient({ baseUrl: 'http://127.0.0.1', fetch: () => Response.json([]) });
  const echo = { ...http, post: async (_: string, body: any) => body };
  const photo = new File(['abc'], 'a.png');
  expect((await withAttachments(createRestSource(echo, 'sites')).create({ photo })).photo).toBe(photo);
});

test.each([100, 300_000])(
  'a download of %i bytes with one changed is an error, and can be tried again',
  async (size) => {
    const { server, sites, link } = await setUp();
    const { photo } = await sites.create({ name: 'Quay', photo: new File([noise(size)], 'a.png') });
    link.pass = async (request) => {
      const reply = await server.fetch(request);
      const bytes = new Uint8Array(await reply.arrayBuffer());
      return new Response(bytes.fill(bytes[9]! ^ 1, 9, 10), reply);
    };
    await expect(loadFile(photo!)).rejects.toMatchObject({ code: 'http/bad-download' });
    link.pass = server.fetch;
    expect(await hash(photo!)).toBe(sha256(noise(size)));
  },
);

// From another origin, a proxy's refusal has no CORS headers, and looks like a broken link.
const unanswered = () => Promise.reject(new TypeError('Failed to fetch'));
const answer = (status: number) => new Response(null, { status });

test.each<[string, (method: string, bytes: Uint8Array) => Response | Promise<Response> | false]>([
  ['gives no answer to more than 100 kB', (_, { length }) => length > 100_000 && unanswered()],
  ['answers 413 to more than 20 kB', (_, { length }) => length > 20_000 && answer(413)],
  ['gives no answer to PATCH', (method) => method === 'PATCH' && unanswered()],
  ['answers 405 to PATCH', (method) => method === 'PATCH' && answer(405)],
  ['changes a byte of the larger pieces', (_, bytes) => bytes.length > 100_000 && !bytes.fill(bytes[9]! ^ 1, 9, 10)],
])('a file goes up through a proxy that %s', async (_, proxy) => {
  const { server, stored } = await setUp();
  const fetch = async (request: Request) => {
    if (!request.url.includes('/files/')) return server.fetch(request);
    const body = new Uint8Array(await request.arrayBuffer());
    return proxy(request.method, body) || server.fetch(new Request(request, { body }));
  };
  const http = createHttpClient({ baseUrl: 'http://127.0.0.1/sync/rest', headers: { 'x-user': 'ann' }, fetch });
  const sites = withAttachments(createRestSource(http, 'sites', { schema }));
  await sites.create({ id: 'a', name: 'Quay', photo: new File([noise(300_000)], 'a.png') });
  expect(await hash((await stored.get('a')).photo)).toBe(sha256(noise(300_000)));
});
