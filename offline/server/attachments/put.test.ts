import { expect, test } from 'vitest';
import { createDevice, startServer } from '../../testing/harness';
import { failure } from '../testing/client';
import { MIB, noise, sha256, uploader } from '../testing/uploader';

const stating = (digest: string) => ({ 'content-digest': digest });
const ABC = `sha-256=:${sha256('abc')}:`;

test('a file that does not match its Content-Digest is not kept, and its id stays free', async () => {
  const ann = uploader(await startServer());
  const bytes = noise(2 * MIB + 1);
  const headers = stating(`sha-256=:${sha256(bytes)}:`);
  await ann.push(bytes.length);
  const reply = await ann.client.read(await ann.put(noise(bytes.length, 1), headers));
  expect(reply).toMatchObject(failure(460, 'bad-checksum'));
  expect((await ann.push(bytes.length)).upload).toEqual(['f']);
  expect((await ann.put(bytes, headers)).status).toBe(204);
  await ann.push(bytes.length);
  expect(await ann.hash()).toBe(sha256(bytes));
});

test('Content-Digest is read as a dictionary, of which sha-256 counts', async () => {
  const ann = uploader(await startServer());
  await ann.push(3);
  for (const [digest, body, status] of [
    [`sha-512=:AAAA:, ${ABC};note=1`, 'xyz', 460],
    [`sha-256=${sha256('abc')}`, 'abc', 400],
    ['sha-256=:AAAA:', 'abc', 400],
    ['sha-256', 'abc', 400],
    [`${ABC}, sha-512=:AAAA:`, 'abc', 204],
    ['sha-512=:AAAA:', 'abc', 204],
  ] as const) {
    expect([digest, (await ann.put(body, stating(digest))).status]).toEqual([digest, status]);
  }
});

test("a listed origin's page may send the headers of an upload", async () => {
  const origin = 'https://app.example';
  const { client } = uploader(await startServer({ origins: [origin] }));
  const asked = 'content-digest,content-type,tus-resumable,upload-checksum,upload-offset';
  const { headers } = await client.raw('OPTIONS', 'files/f', undefined, {
    origin,
    'access-control-request-headers': asked,
  });
  expect(headers.get('access-control-allow-headers')).toBe(asked);
});

test('a device sends a small file again that was damaged on its way', async () => {
  const server = await startServer();
  const device = createDevice(server);
  const statuses: number[] = [];
  device.link = async (request, forward) => {
    if (request.method !== 'PUT') return forward(request);
    const reply = await forward(statuses.length === 0 ? new Request(request, { body: 'abd' }) : request);
    statuses.push(reply.status);
    return reply;
  };
  const sites = device.tab().open();
  await sites.put({ id: 'a', name: 'Quay', photo: new File(['abc'], 'a.png') });
  await sites.sync().catch(() => {});
  await sites.sync();
  expect([statuses, sites.rejected(), sites.pending()]).toEqual([[460, 204], [], 0]);
  expect(await (await server.collection('team', 'sites').get('a')).photo.text()).toBe('abc');
});
