import { type FileStore, loadFile } from 'haversack/offline/server';
import { expect, test } from 'vitest';
import { createDevice, startServer } from '../../testing/harness';
import { MIB, noise, sha256, uploader } from '../testing/uploader';

const DAMAGED = { code: 'sync/file-store', message: expect.stringContaining('SHA-256') };

/** A server with one attachment, of which `flip` changes a stored bit, or changes it back. */
async function setUp(size: number) {
  let stored = Buffer.alloc(0);
  const files: FileStore = {
    async write(_, chunks) {
      for await (const chunk of chunks) stored = Buffer.concat([stored, chunk]);
    },
    read: async (_, start, end) => Uint8Array.from(stored.subarray(start, end)),
    remove: async () => {},
  };
  const errors: unknown[] = [];
  const server = await startServer({ files, onError: (error) => errors.push(error) });
  const ann = uploader(server);
  await ann.attach(noise(size));
  const flip = () => stored.fill(stored[9]! ^ 1, 9, 10);
  flip();
  return { server, ann, errors, flip };
}

test('server code that reads or copies changed bytes gets an error, and so does onError', async () => {
  const { server, errors } = await setUp(MIB + 1);
  const site = await server.collection('team', 'sites').get('a');
  await expect(loadFile(site.photo)).rejects.toMatchObject(DAMAGED);
  await expect(new Response(site.photo.stream()).arrayBuffer()).rejects.toMatchObject(DAMAGED);
  await expect(server.collection('other', 'sites').put(site)).rejects.toMatchObject(DAMAGED);
  expect(errors).toMatchObject([DAMAGED, DAMAGED, DAMAGED]);
});

test.each<Record<string, string>>([{}, { range: 'bytes=0-' }])(
  'a small changed file is a 500, with %j',
  async (headers) => {
    const { ann, errors } = await setUp(100);
    expect([(await ann.get(headers)).status, errors]).toMatchObject([500, [DAMAGED]]);
  },
);

test('a large one breaks off, and no more of it is served until it is mended', async () => {
  const { ann, errors, flip } = await setUp(MIB + 1);
  await expect(ann.hash()).rejects.toMatchObject(DAMAGED);
  expect([(await ann.get({ range: 'bytes=0-9' })).status, errors]).toMatchObject([500, [DAMAGED, DAMAGED]]);
  flip();
  expect(await ann.hash()).toBe(sha256(noise(MIB + 1)));
});

test('a device that fetches it in ranges makes the server notice, and gets it once it is mended', async () => {
  const { server, errors, flip } = await setUp(MIB + 1);
  const sites = createDevice(server).tab().open();
  await expect(sites.sync()).rejects.toThrow();
  expect([sites.get('a'), errors[0]]).toMatchObject([undefined, DAMAGED]);
  flip();
  await sites.sync();
  expect(sha256(new Uint8Array(await sites.get('a')!.photo!.arrayBuffer()))).toBe(sha256(noise(MIB + 1)));
});
