import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { serve } from '@hono/node-server';
import { createApp } from './server/app';
import { buildPages } from './server/pages';
import { openSyncServer, seedAirports } from './server/sync';

const port = Number(process.env.PORT || 3000);
const directory = resolve(process.env.DATA_DIR || '.data');

try {
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new Error(`PORT must be from 0 to 65535, not "${process.env.PORT}".`);
  console.log('Building the pages…');
  const pages = await buildPages();
  console.log(`Opening the database in ${directory}…`);
  const sync = await openSyncServer(directory);
  await seedAirports(sync);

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
