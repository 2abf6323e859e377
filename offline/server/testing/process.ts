// A server process for tests to kill. It takes a database URL and prints its own.
import * as z from 'zod';
import { listen } from '../../../testing/page-server.js';
import { createSyncServer } from '../index';

const server = await createSyncServer({
  database: process.argv[2],
  authenticate: ({ headers }) => ({ user: headers.get('x-user') ?? '', space: 'team' }),
  collections: {
    sites: {
      schema: z.object({ id: z.string(), count: z.number() }),
      // Stops in the middle of a transaction, with the push's earlier edits written and the space locked.
      async canWrite({ id }): Promise<boolean> {
        if (id !== process.argv[3]) return true;
        await server.collection('team', 'sites').get(id);
        console.log('stalled');
        return new Promise(() => {});
      },
    },
  },
});
console.log((await listen(server.fetch)).url);
process.stdin.on('end', () => process.exit()).resume();
