import { pathToFileURL } from 'node:url';
import { RELEASES } from '../../released/releases.js';
import { folderOf } from '../../released/testing/folder.js';
import { createDatabase, sql, startPostgres } from '../../testing/postgres.js';
import { printSoftware } from '../lib/report.js';
import { benchDevice } from './device.js';
import { openServer } from './server.js';

export default async function run() {
  const postgres = await startPostgres({ durable: true });
  const folder = folderOf(RELEASES[0]);
  try {
    printSoftware(`PostgreSQL ${(await sql(postgres.url, 'SHOW server_version'))[0].server_version}`);
    const server = await openServer(postgres.url);
    const build = await import(pathToFileURL(`${folder}/dist/offline/server/index.js`));
    const first = await openServer(await createDatabase(postgres.url), build);
    await benchDevice(server, { server: first, folder });
    await Promise.all([server.close(), first.close()]);
  } finally {
    postgres.stop();
  }
}
