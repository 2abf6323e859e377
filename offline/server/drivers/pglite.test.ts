import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Site, startServer } from '../../testing/harness';
import { connect, create, fileRef } from '../testing/client';

function newDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'haversack-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

test('a directory that a running process holds, or is taking over, is refused', async () => {
  const database = newDirectory();
  writeFileSync(join(database, 'haversack.pid'), String(process.ppid));
  await expect(startServer({ database })).rejects.toMatchObject({ code: 'sync/directory-in-use' });
  writeFileSync(join(database, 'haversack.pid'), String(spawnSync(process.execPath, ['-v']).pid));
  writeFileSync(join(database, 'haversack.pid.takeover'), String(process.ppid));
  await expect(startServer({ database })).rejects.toMatchObject({ code: 'sync/directory-in-use' });
});

test("PGlite takes over a dead process's directory, serves every route, and keeps its data", async () => {
  const database = newDirectory();
  const dead = String(spawnSync(process.execPath, ['-v']).pid);
  for (const file of ['haversack.pid', 'haversack.pid.takeover']) writeFileSync(join(database, file), dead);
  const canWrite = async ({ id }: Site) => id === 'a' || Boolean(await server.collection('team', 'sites').get('a'));
  const server = await startServer({
    database,
    collections: { sites: { schema: Site, canRead: () => true, canWrite } },
  });
  await expect(startServer({ database })).rejects.toMatchObject({ code: 'sync/directory-in-use' });
  const ann = connect(server);
  const next = await ann.watch();
  await next();
  const odd = { id: 'NULL', name: `"n\0l\ud800\\`, count: 2 };
  expect((await ann.apply(create({ id: 'a', name: 'Quay' }), create(odd))).results).toHaveLength(2);
  expect(await next()).toBe('data: changed\n\n');
  await ann.attach(create({ id: 'b', name: 'Dock', photo: fileRef('f', 3) }), 'abc');
  await server.collection('other', 'sites').put(await server.collection('team', 'sites').get('b'));
  expect((await ann.get('rest/sites?q=n%00l&filter[count][gt]=1&filter[id]=NULL&sort=-name')).body.items).toEqual([
    odd,
  ]);
  const { keys, cursor } = await ann.pullAll();
  expect(keys).toEqual(['a', 'NULL', 'b']);
  await ann.send('DELETE', 'rest/sites/NULL');
  const last = await ann.pullAll(cursor);
  expect(last.records).toEqual([['NULL', null]]);
  expect(await server.prune({ olderThanMs: 0 })).toEqual({ tombstones: 1, files: 0 });
  await server.close();
  expect(readdirSync(database)).toEqual(['pgdata']);

  const reopened = await startServer({ database });
  expect(await connect(reopened).pullAll(last.cursor)).toMatchObject({ reset: false, keys: [] });
  expect((await connect(reopened, 'ann', 'other').get('rest/sites/b/files/f')).body).toBe('abc');
});
