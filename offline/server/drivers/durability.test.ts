// The embedded database in a directory. The tests share one, as making it takes seconds.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { restoreBackup } from 'haversack/offline/server';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { authenticate, Site, startServer } from '../../testing/harness';
import { connect, create } from '../testing/client';

const root = fs.mkdtempSync(join(tmpdir(), 'haversack-'));
// Longer than a socket's path may be.
const database = join(root, 'd'.repeat(110));
const IN_USE = { code: 'sync/directory-in-use' };
const site = (id: string) => ({ id, name: 'Quay' });
afterAll(() => fs.rmSync(root, { recursive: true }));

test('a write is in the log, and the log flushed, before it is answered', async () => {
  const server = await startServer({ database });
  const log = join(database, 'pgdata/pg_wal');
  const { fsyncSync } = fs;
  const flushed: string[] = [];
  const spy = vi.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) => {
    const name = fs.readdirSync(log).find((each) => fs.statSync(join(log, each)).ino === fs.fstatSync(descriptor).ino);
    const text = name && fs.fstatSync(descriptor).isFile() ? fs.readFileSync(join(log, name), 'latin1') : '';
    fsyncSync(descriptor);
    flushed.push(...(text.match(/by-(push|rest|code)/g) ?? []));
  });
  onTestFinished(() => spy.mockRestore());
  await connect(server).apply(create(site('by-push')));
  expect(flushed).toContain('by-push');
  await connect(server).send('POST', 'rest/sites', site('by-rest'));
  expect(flushed).toContain('by-rest');
  await server.collection('team', 'sites').put(site('by-code'));
  expect(flushed).toContain('by-code');
});

test('a PGlite that does not flush is refused, and the directory is free again', async () => {
  const { create: open } = PGlite;
  const spy = vi
    .spyOn(PGlite, 'create')
    .mockImplementationOnce((directory: any) => open.call(PGlite, directory) as any);
  onTestFinished(() => spy.mockRestore());
  await expect(startServer({ database })).rejects.toMatchObject({ code: 'sync/not-durable' });
  expect(fs.readdirSync(database)).toEqual(['pgdata']);
});

test('a backup is taken among writes, is kept from another copy of the package, and is restored', async () => {
  const server = await startServer({ database });
  const sites = server.collection('team', 'sites');
  const backup = join(root, 'backup');
  await sites.put(site('before'));
  const backingUp = server.backup(backup);
  for (let at = 0; at < 20; at++) await sites.putMany([site(`left${at}`), site(`right${at}`)]);
  await backingUp;
  const { mark } = (await connect(server).push({ id: 'late', edits: [create(site('after'))] })).body;
  await expect(server.backup(backup)).rejects.toMatchObject({ code: 'sync/bad-backup' });
  await expect(restoreBackup(root, database)).rejects.toMatchObject({ code: 'sync/bad-backup' });
  await expect(restoreBackup(backup, database)).rejects.toMatchObject(IN_USE);
  vi.resetModules();
  const copy = await import('haversack/offline/server');
  expect(copy.restoreBackup).not.toBe(restoreBackup);
  await expect(
    copy.createSyncServer({ database, authenticate, collections: { sites: { schema: Site } } }),
  ).rejects.toMatchObject(IN_USE);
  await server.close();

  await restoreBackup(backup, database);
  const restored = await startServer({ database });
  const ids = (await restored.collection('team', 'sites').list()).map(({ id }) => id);
  const count = (prefix: string) => ids.filter((id) => id.startsWith(prefix)).length;
  expect([count('before'), count('after'), count('left')]).toEqual([1, 0, count('right')]);
  expect((await connect(restored).send('POST', 'history', { format: 1, marks: [mark] })).body.lost).toEqual([mark]);
});

test.skipIf(process.platform !== 'linux')(
  'a holder in another container is told by its socket, whatever its id means here',
  async () => {
    const directory = join(root, 'shared');
    fs.mkdirSync(directory);
    // There it has this process's id, or that of another which runs here.
    for (const pid of [process.pid, process.ppid]) {
      const listen = `require('net').createServer().listen('haversack.${pid}.a.sock', () => console.log('held'))`;
      const holder = spawn(process.execPath, ['-e', listen], { cwd: directory });
      onTestFinished(() => void holder.kill('SIGKILL'));
      await once(holder.stdout, 'data');
      fs.writeFileSync(join(directory, 'haversack.pid'), String(pid));
      await expect(startServer({ database: directory })).rejects.toMatchObject(IN_USE);
      holder.kill('SIGKILL');
      await once(holder, 'exit');
      // This takes the same lock, without the wait for a new database.
      fs.mkdirSync(join(root, 'empty/pgdata'), { recursive: true });
      fs.writeFileSync(join(root, 'empty/pgdata/PG_VERSION'), '');
      await restoreBackup(join(root, 'empty'), directory);
      expect(fs.readdirSync(directory).filter((name) => !name.startsWith('pgdata'))).toEqual([]);
    }
  },
);
