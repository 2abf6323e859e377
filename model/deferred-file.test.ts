import { inspect } from 'node:util';
import { isDeferredFile, loadFile } from 'haversack/model';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { createDeferredFile } from './internal';

const FACTS = { size: 3, type: 'image/png', name: 'a.png', lastModified: 5 };
const deferred = () => createDeferredFile(FACTS, { load: async () => new Blob(['abc']) });

async function inForm(...args: [Blob, string?]) {
  const form = new FormData();
  (form.append as any)('photo', ...args);
  return ((await new Response(form).formData()).get('photo') as File).text();
}

test.each<[string, (file: File) => Promise<string>]>([
  ['text()', (file) => file.text()],
  ['arrayBuffer()', async (file) => Buffer.from(await file.arrayBuffer()).toString()],
  ['stream()', (file) => new Response(file.stream()).text()],
  ['slice()', async (file) => file.slice().text()],
  ['new Blob()', async (file) => new Blob([file]).text()],
  ['new File()', async (file) => new File([file], 'b').text()],
  ['new Response()', async (file) => new Response(file).text()],
  ['new Request()', async (body) => new Request('http://127.0.0.1', { method: 'PUT', body }).text()],
  ['structuredClone', async (file) => structuredClone({ file }).file.text()],
  ['FormData', (file) => inForm(file)],
  ['FormData with a name', (file) => inForm(file, 'b.png')],
])('%s gives the bytes, or says how to load them', async (_, read) => {
  expect(await read(deferred()).catch((error) => error.message)).toMatch(/^abc$|loadFile/);
  expect(await read(await loadFile(deferred()))).toBe('abc');
});

test('schemas and logs see its facts, and load nothing', () => {
  const file = createDeferredFile(FACTS, { load: () => expect.unreachable() });
  for (const schema of [z.instanceof(File), z.instanceof(Blob), z.file().max(3).mime('image/png')])
    expect(schema.parse(file)).toBe(file);
  expect(z.file().max(2).safeParse(file).success).toBe(false);
  expect(inspect({ file })).toContain('a.png');
  expect(JSON.stringify({ file })).toBe(JSON.stringify({ file: new File([], 'a') }));
});

test('loadFile gives a real File with the same facts, and any other file as it is', async () => {
  const file = await loadFile(deferred());
  expect([isDeferredFile(deferred()), isDeferredFile(file), isDeferredFile(null)]).toEqual([true, false, false]);
  expect(file).toMatchObject(FACTS);
  expect(await loadFile(file)).toBe(file);
});
