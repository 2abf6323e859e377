// A server process that tells its parent how much of its heap is in use.
import * as z from 'zod';
import { defineModel } from '../../dist/model/index.js';
import { createSyncServer } from '../../dist/offline/server/index.js';
import { listen } from '../../testing/page-server.js';

const [database, port] = process.argv.slice(2);
const server = await createSyncServer({
  database,
  model: defineModel({
    counters: { schema: z.object({ id: z.string(), count: z.number() }) },
    notes: { schema: z.object({ id: z.string(), counter: z.string() }), references: { counter: 'counters' } },
  }),
  authenticate: ({ headers }) => ({ user: headers.get('x-user'), space: headers.get('x-space') }),
  prune: { olderThanMs: 20_000, everyMs: 30_000 },
  onError() {},
});
await listen(server.fetch, Number(port));
process.on('disconnect', () => process.exit());
process.on('message', () => {
  globalThis.gc();
  process.send(process.memoryUsage().heapUsed);
});
process.send('ready');
