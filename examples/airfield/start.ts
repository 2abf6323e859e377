import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { serve } from '@hono/node-server';
import { createApp } from './server/app';
import { buildPages } from './server/pages';
import { loadSamples } from './server/samples';
import { openSyncServer } from './server/sync';

const port = Number(process.env.PORT || 3000);
const directory = resolve(process.env.DATA_DIR || '.data');

try {
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new Error(`PORT must be from 0 to 65535, not "${process.env.PORT}".`);
  const { DATABASE_URL } = process.env;
  console.log(DATABASE_URL ? 'Connecting to PostgreSQL…' : `Opening the database in ${directory}…`);
  const sync = await openSyncServer(DATABASE_URL || directory);
  await loadSamples(sync);
  console.log('Building the pages…');
  const pages = await buildPages();

  const server = serve({ fetch: createApp(sync, pages).fetch, hostname: '127.0.0.1', port });
  const stop = (code: number): void => void sync.close().finally(() => process.exit(code));
  server.on('listening', () =>
    console.log(`Airfield is at http://127.0.0.1:${(server.address() as AddressInfo).port}`),
  );
  server.on('error', (error) => {
    console.error(`Cannot listen on port ${port}: ${error.message}. Set PORT to another.`);
    stop(1);
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop(0));
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
