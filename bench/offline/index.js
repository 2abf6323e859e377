import { sql, startPostgres } from '../../testing/postgres.js';
import { printSoftware } from '../lib/report.js';
import { benchDevice } from './device.js';
import { openServer } from './server.js';
import { benchThroughput } from './throughput.js';

export default async function run() {
  const postgres = await startPostgres({ durable: true });
  try {
    printSoftware(`PostgreSQL ${(await sql(postgres.url, 'SHOW server_version'))[0].server_version}`);
    const server = await openServer(postgres.url);
    await benchDevice(server);
    await benchThroughput(server);
    await server.close();
  } finally {
    postgres.stop();
  }
}
