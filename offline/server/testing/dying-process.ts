// Writes a record to the database at the URL that it is given, and dies in the middle of `afterWrite`.
import { writeSync } from 'node:fs';
import * as z from 'zod';
import { defineModel } from '../../../model/index';
import { createSyncServer } from '../index';

function afterWrite({ id }: { id: string }): void {
  writeSync(1, id);
  process.kill(process.pid, 'SIGKILL');
}

const model = defineModel({ tags: { schema: z.object({ id: z.string() }) } });
const server = await createSyncServer({
  database: process.argv[2],
  model,
  authenticate: () => null,
  rules: { tags: { afterWrite } },
});
await server.collection('team', 'tags').put({ id: 'x' });
