import { isDeferredFile, loadFile } from 'haversack/offline/server';
import { expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';
import { listen } from '../../../testing/page-server.js';
import { startServer } from '../../testing/harness';
import { MIB, noise, sha256, uploader } from '../testing/uploader';

test('server code sends a stored attachment on, or is told to load it', async () => {
  const server = await startServer();
  const bytes = noise(2 * MIB + 1);
  await uploader(server).attach(bytes);
  const { photo } = await server.collection('team', 'sites').get('a');
  const { url, close } = await listen(async (request: Request) => {
    const isForm = request.headers.get('content-type')?.startsWith('multipart');
    const sent = isForm ? ((await request.formData()).get('photo') as File) : request;
    return new Response(sha256(new Uint8Array(await sent.arrayBuffer())));
  });
  onTestFinished(close);
  const form = new FormData();
  form.set('photo', photo);
  for (const body of [photo, form])
    expect(await (await fetch(url, { method: 'POST', body })).text()).toBe(sha256(bytes));

  expect(isDeferredFile(photo)).toBe(true);
  for (const use of [() => photo.slice(1), () => new Blob([photo])]) expect(use).toThrow('loadFile');
  expect(sha256(new Uint8Array(await (await loadFile(photo)).slice(1).arrayBuffer()))).toBe(sha256(bytes.subarray(1)));
  await expect(loadFile(photo, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
});

test('a copy into a space where its id has other bytes is refused, until it is loaded', async () => {
  const server = await startServer();
  await uploader(server).attach(Buffer.from('abc'));
  await uploader(server, { space: 'other' }).attach(Buffer.from('xyz'));
  const { photo } = await server.collection('team', 'sites').get('a');
  const other = server.collection('other', 'sites');
  await expect(other.put({ id: 'b', name: 'Dock', photo })).rejects.toMatchObject({ code: 'sync/invalid' });
  await other.put({ id: 'b', name: 'Dock', photo: await loadFile(photo) });
  expect(await (await other.get('b')).photo.text()).toBe('abc');
});

test('a file that a schema makes during a write is stored with it', async () => {
  const schema = z.object({ id: z.string(), note: z.file().default(() => new File(['made'], 'note.txt')) });
  const server = await startServer({ collections: { sites: { schema } } });
  await uploader(server).push(1);
  expect(await (await server.collection('team', 'sites').get('a')).note.text()).toBe('made');
});
