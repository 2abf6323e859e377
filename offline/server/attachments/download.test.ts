import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../../testing/page-server.js';
import { startServer } from '../../testing/harness';
import { connect, create, failure } from '../testing/client';
import { sha256, uploader } from '../testing/uploader';

async function setUp(options = {}) {
  const ann = uploader(await startServer(options));
  await ann.attach(Buffer.from('0123456789'));
  return ann;
}

test('HEAD has the headers of GET, and no body', async () => {
  const ann = await setUp();
  const [got, head] = [await ann.get(), await ann.get({}, 'HEAD')];
  expect(Object.fromEntries(got.headers)).toMatchObject({
    'accept-ranges': 'bytes',
    'cache-control': 'no-store, no-transform',
    'content-length': '10',
    'repr-digest': `sha-256=:${sha256('0123456789')}:`,
  });
  expect([[...head.headers], head.body]).toEqual([[...got.headers], null]);
});

test('a range beyond the end is a 416, and one that is not understood gets the whole file', async () => {
  const ann = await setUp();
  for (const range of ['bytes=10-', 'bytes=10-12', 'bytes=-0', `bytes=${'9'.repeat(400)}-`]) {
    const reply = await ann.client.read(await ann.get({ range }));
    expect([reply, reply.headers.get('content-range')]).toMatchObject([failure(416, 'bad-range'), 'bytes */10']);
  }
  for (const range of ['bytes=0-1,4-5', 'bytes=5-2', 'bytes=-', 'lines=1-2', 'bytes=a-']) {
    expect(await ann.client.read(await ann.get({ range }))).toMatchObject({ status: 200, body: '0123456789' });
  }
});

test('If-Range gives the range only for the strong tag of these bytes', async () => {
  const ann = await setUp();
  const etag = (await ann.get()).headers.get('etag')!;
  const tags = [etag, `W/${etag}`, '"other"', new Date().toUTCString()];
  const texts = tags.map(async (tag) => (await ann.get({ range: 'bytes=8-', 'if-range': tag })).text());
  expect(await Promise.all(texts)).toEqual(['89', ...Array(3).fill('0123456789')]);
});

test.each([
  ['quay 1.png', 'filename="quay 1.png"'],
  ["Zoë's (1).png", `filename="Zo_'s (1).png"; filename*=UTF-8''Zo%C3%AB%27s%20%281%29.png`],
  ['a"; x=100%', `filename="a_; x=100_"; filename*=UTF-8''a%22%3B%20x%3D100%25`],
  ['../a\\b\r\nx: y\0', 'filename=".._a_b__x: y_"'],
  ['a\u202egnp.exe', 'filename="a_gnp.exe"'],
  [`${'😀'.repeat(9000)}.png`, `filename="${'_'.repeat(146)}.png"; filename*=UTF-8''${'%F0%9F%98%80'.repeat(146)}.png`],
])('name %# arrives as a safe file name', async (name, expected) => {
  const server = await startServer();
  await server.collection('team', 'sites').put({ id: 'a', name: 'Quay', photo: new File(['abc'], name) });
  const { id } = (await connect(server).get('rest/sites/a')).body.photo.$file;
  const { url, close } = await listen(server.fetch);
  onTestFinished(close);
  const reply = await fetch(`${url}/sync/rest/sites/a/files/${id}`, { headers: { 'x-user': 'ann' } });
  expect([reply.headers.get('content-disposition'), await reply.text()]).toEqual([`attachment; ${expected}`, 'abc']);
});

test('a name that no File could have is served too, and server code sees it as a File would have it', async () => {
  const server = await startServer();
  const ann = connect(server);
  const photo = { $file: { id: 'f', size: 3, type: 'IMAGE/PNG', name: 'a\ud800.png' } };
  await ann.attach(create({ id: 'a', name: 'Quay', photo }), 'abc');
  expect(await ann.get('rest/sites/a/files/f')).toMatchObject({ status: 200, body: 'abc' });
  const { name, type } = (await server.collection('team', 'sites').get('a')).photo;
  expect([name, type]).toEqual(['a\ufffd.png', 'image/png']);
});

test("a listed origin's page may read what uploads and downloads tell", async () => {
  const origin = 'https://app.example';
  const { headers } = await (await setUp({ origins: [origin] })).get({ origin }, 'HEAD');
  expect(headers.get('access-control-allow-methods')).toContain('HEAD');
  expect(headers.get('access-control-expose-headers')?.split(', ')).toEqual(
    expect.arrayContaining(
      'upload-offset upload-length tus-resumable repr-digest content-range content-disposition etag'.split(' '),
    ),
  );
});
