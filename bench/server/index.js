import { sql, startPostgres } from '../../testing/postgres.js';
import { printSoftware } from '../lib/report.js';
import { benchFanOut } from './fan-out.js';
import { benchLists } from './lists.js';
import { benchPushes } from './pushes.js';

const PARTS = { pushes: benchPushes, fanOut: benchFanOut, lists: benchLists };

export default async function run() {
  const postgres = await startPostgres({ durable: true });
  try {
    printSoftware(`PostgreSQL ${(await sql(postgres.url, 'SHOW server_version'))[0].server_version}`);
    for (const name of process.env.PARTS?.split(',') ?? Object.keys(PARTS)) await PARTS[name](postgres.url);
  } finally {
    postgres.stop();
  }
}
