import { createS3Store } from 'haversack/offline/server/s3';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../../testing/page-server.js';
import { startServer } from '../../testing/harness';
import { checksSignatures, startS3 } from '../testing/s3';
import { temporaryDirectory } from '../testing/stores';

async function put(options: Parameters<typeof createS3Store>[0]) {
  const server = await startServer({ files: await createS3Store(options) });
  const sites = server.collection('team', 'sites');
  await sites.put({ id: 'a', name: 'Quay', photo: new Blob(['abc']) });
  return sites.get('a');
}

test("a failure has the service's reason", async () => {
  const options = await startS3(await temporaryDirectory());
  const closed = await listen(() => new Response());
  await closed.close();
  for (const [change, reason] of [
    [{ accessKeyId: 'unknown' }, '403: InvalidAccessKeyId'],
    [{ url: options.url.replace('photos', 'other') }, '404: NoSuchBucket'],
    [{ url: closed.url }, 'ECONNREFUSED'],
  ] as const) {
    const failure = { code: 'sync/file-store', message: expect.stringContaining(reason) };
    await expect(put({ ...options, ...change })).rejects.toMatchObject(failure);
  }
});

test.runIf(checksSignatures)('requests are signed with the secret, for any region and folder', async () => {
  const options = await startS3(await temporaryDirectory());
  const { photo } = await put({ ...options, region: 'eu-north-1', url: `${options.url}Zoë's (1)` });
  await expect(put({ ...options, secretAccessKey: 'wrong' })).rejects.toThrow('403: SignatureDoesNotMatch');
  expect(await photo.text()).toBe('abc');
});

test('a service that ignores a range is not believed', async () => {
  const { url, close } = await listen(() => new Response('abcdef'));
  onTestFinished(close);
  const store = await createS3Store({ url, accessKeyId: 'a', secretAccessKey: 'b' });
  await expect(store.read('key', 2, 4)).rejects.toThrow('not the range');
});

test.each([{ url: 's3://photos' }, { url: undefined }, { url: 'http://127.0.0.1/a?b' }, { secretAccessKey: '' }])(
  'the option %j is refused',
  async (change) => {
    const options: any = { url: 'http://127.0.0.1/photos', accessKeyId: 'a', secretAccessKey: 'b', ...change };
    const failure = { code: 'sync/bad-option', message: expect.stringContaining(Object.keys(change).join()) };
    await expect(createS3Store(options)).rejects.toMatchObject(failure);
  },
);
