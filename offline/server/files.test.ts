import { expect, test } from 'vitest';
import { startServer } from '../testing/harness';
import { connect, create, failure, fileRef, mutation, update } from './testing/client';

const site = (id: string, photo: unknown) => ({ id, name: 'Quay', photo });

test('a mutation waits for its attachment, which is asked for once', async () => {
  const ann = connect(await startServer());
  const sent = mutation(create(site('a', fileRef('f', 3))), create(site('b', fileRef('f', 3))));
  expect((await ann.push(sent)).body).toMatchObject({ outcomes: [], upload: ['f'] });
  expect((await ann.pullAll()).records).toEqual([]);
  expect(await ann.send('PUT', 'files/f', 'ab')).toMatchObject(failure(400, 'bad-request'));
  for (const _ of ['sent', 'sent again']) expect((await ann.send('PUT', 'files/f', 'abc')).status).toBe(204);
  expect(await ann.send('PUT', 'files/f', 'xyz')).toMatchObject(failure(422, 'invalid'));
  expect((await ann.push(sent)).body).toMatchObject({ outcomes: [{ id: sent.id }], upload: [] });
  expect((await ann.get('rest/sites/b/files/f')).body).toBe('abc');
});

test('another user can edit a record without uploading its attachment', async () => {
  const server = await startServer();
  await connect(server).attach(create(site('a', fileRef('f', 3))), 'abc');
  const bob = connect(server, 'bob');
  expect(await bob.apply(update('a', 'name', 'Quay', 'Dock'))).toHaveProperty('results');
  expect((await bob.send('PUT', 'rest/sites/a', (await bob.get('rest/sites/a')).body)).status).toBe(200);
});

test('only a type that cannot carry a script is shown in place', async () => {
  const ann = connect(await startServer());
  for (const [id, type] of ['image/png', 'text/html', 'image/svg+xml', 'image/png\r\nx: y'].entries()) {
    await ann.attach(create(site(`${id}`, fileRef(`${id}`, 3, type))), 'abc');
    const { headers } = await ann.get(`rest/sites/${id}/files/${id}`);
    expect(headers.get('content-type')).toBe(id === 0 ? type : 'application/octet-stream');
    expect(headers.get('content-disposition')).toBe(id === 0 ? 'inline' : 'attachment');
  }
});

test('a reference keeps only its known fields, so that the record stays readable', async () => {
  const ann = connect(await startServer());
  const known = { id: 'f', size: 3, type: 'image/png', name: 'a.png' };
  await ann.attach(create(site('a', { $file: { ...known, extra: { $$tag: 1 }, lastModified: { $$tag: 1 } } })), 'abc');
  expect((await ann.get('rest/sites')).body.items).toEqual([site('a', { $file: known })]);
});
