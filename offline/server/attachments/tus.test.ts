import { createHash } from 'node:crypto';
import { Upload } from 'tus-js-client';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../../testing/page-server.js';
import { startServer } from '../../testing/harness';
import { failure } from '../testing/client';
import { heldBody, MIB, noise, sha256, uploader } from '../testing/uploader';

async function announce(size: number, options = {}) {
  const server = await startServer(options);
  const ann = uploader(server);
  await ann.push(size);
  return { server, ann, read: async (reply: Promise<Response>) => ann.client.read(await reply) };
}

test.each([false, true])(
  'tus-js-client resumes after a lost reply (PATCH as POST: %s)',
  async (overridePatchMethod) => {
    const bytes = noise(MIB);
    const { server, ann } = await announce(bytes.length);
    const offsets: (string | null)[] = [];
    const { url, close } = await listen(async (request: Request) => {
      const reply = await server.fetch(request);
      return offsets.push(request.headers.get('upload-offset')) === 3 ? new Response(null, { status: 502 }) : reply;
    });
    onTestFinished(close);
    await new Promise((onSuccess, onError) => {
      const options = { headers: { 'x-user': 'ann' }, chunkSize: 400_000, retryDelays: [0], overridePatchMethod };
      new Upload(bytes, { ...options, uploadUrl: `${url}/sync/files/f`, onSuccess, onError }).start();
    });
    expect(offsets).toEqual([null, '0', '400000', null, '800000']);
    await ann.push(bytes.length);
    expect(await ann.hash()).toBe(sha256(bytes));
  },
);

test('OPTIONS says what the server speaks, with no sign-in, and HEAD how far an upload is', async () => {
  const { server, ann } = await announce(5, { limits: { attachmentBytes: 99 } });
  const { headers } = await server.fetch(new Request('http://127.0.0.1/sync/files/f', { method: 'OPTIONS' }));
  expect(Object.fromEntries(headers)).toMatchObject({
    'tus-version': '1.0.0',
    'tus-extension': 'checksum',
    'tus-checksum-algorithm': 'sha256,sha1',
    'tus-max-size': '99',
  });
  await ann.patch(0, 'ab');
  expect(Object.fromEntries((await ann.head()).headers)).toMatchObject({
    'upload-offset': '2',
    'upload-length': '5',
    'tus-resumable': '1.0.0',
    'cache-control': 'no-store',
  });
});

test("an upload is its user's alone, also once it is done", async () => {
  const { server, ann, read } = await announce(3);
  await ann.patch(0, 'abc');
  for (const other of [uploader(server, { user: 'bob' }), uploader(server, { space: 'other' })]) {
    expect(await other.head()).toMatchObject({ status: 404, body: null });
    expect(await read(other.patch(0, 'abc'))).toMatchObject(failure(404, 'not-found'));
    expect([(await other.push(3)).upload, await other.offset()]).toEqual([['f'], 0]);
  }
});

test('a piece that does not match its checksum is dropped, however large', async () => {
  const bytes = noise(2 * MIB + 2);
  const { ann, read } = await announce(bytes.length);
  const [first, last] = [bytes.subarray(0, -1), bytes.subarray(-1)];
  const checksum = { 'upload-checksum': `sha256 ${sha256(first)}` };
  expect(await read(ann.patch(0, noise(first.length, 1), checksum))).toMatchObject(failure(460, 'bad-checksum'));
  expect(await ann.offset()).toBe(0);
  await ann.patch(0, first, checksum);
  await ann.patch(first.length, last, {
    'upload-checksum': `sha1 ${createHash('sha1').update(last).digest('base64')}`,
  });
  await ann.push(bytes.length);
  expect(await ann.hash()).toBe(sha256(bytes));
});

test.each([
  [{}, 4],
  [{ 'upload-checksum': `sha256 ${sha256('abcdefgh')}` }, 0],
])('of a piece with %j that is cut short after 4 bytes, %i are kept', async (headers, kept) => {
  const { ann } = await announce(8);
  const { body, taken, cut } = heldBody(Buffer.from('abcd'));
  const reply = ann.patch(0, body, headers);
  await taken;
  cut();
  expect([(await reply).status, await ann.offset()]).toEqual([400, kept]);
});

test('a bad request is told why, and changes nothing', async () => {
  const { ann, read } = await announce(4);
  await ann.patch(0, 'a');
  const endless = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(2)) });
  for (const [reply, status, code] of [
    [ann.patch(0, 'a'), 409, 'wrong-offset'],
    [ann.patch(2, 'c'), 409, 'wrong-offset'],
    ...['', '-1', '1.0', '1e0', '9'.repeat(30)].map((offset) => [ann.patch(offset, 'b'), 400, 'bad-request'] as const),
    [ann.patch(1, 'b', { 'upload-checksum': 'md5 AAAA' }), 400, 'bad-request'],
    [ann.patch(1, 'b', { 'upload-checksum': 'sha256' }), 400, 'bad-request'],
    [ann.patch(1, 'b', { 'content-type': 'text/plain' }), 415, 'wrong-type'],
    [ann.patch(1, 'b', { 'tus-resumable': '0.2.2' }), 412, 'tus-version'],
    [ann.patch(1, 'b', { origin: 'https://other.example' }), 403, 'cross-site'],
    [ann.patch(1, endless), 413, 'too-large'],
    [ann.patch(1, new ReadableStream(), { 'content-length': '4' }), 413, 'too-large'],
  ] as const) {
    expect(await read(reply)).toMatchObject(failure(status, code));
  }
  expect(await ann.offset()).toBe(1);
});

test('an announcement of another size starts the upload again', async () => {
  const { ann } = await announce(4);
  await ann.patch(0, 'ab');
  await ann.push(3);
  expect(await ann.offset()).toBe(0);
  await ann.attach(Buffer.from('xyz'));
  expect(await ann.hash()).toBe(sha256('xyz'));
});

test('an empty upload does not win the id of a file that has bytes', async () => {
  const { server, ann } = await announce(3);
  await ann.attach(Buffer.from('abc'));
  const bob = uploader(server, { user: 'bob', key: 'b' });
  await bob.push(0);
  expect([(await bob.head()).status, (await bob.patch(0, '')).status]).toEqual([422, 422]);
  expect((await bob.push(0)).upload).toEqual(['f']);
});

test('uploads and ranges work on PGlite', async () => {
  const bytes = noise(MIB + 10);
  const { server, ann } = await announce(bytes.length, { database: 'memory://' });
  await ann.patch(0, bytes.subarray(0, 5));
  await ann.patch(5, bytes.subarray(5));
  await ann.push(bytes.length);
  await server.prune({ olderThanMs: 0 });
  expect([await ann.hash(), await ann.hash({ range: 'bytes=3-6' })]).toEqual([bytes, bytes.subarray(3, 7)].map(sha256));
});
