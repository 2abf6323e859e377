import * as z from 'zod';
import * as today from '../../dist/offline/server/index.js';

const [text, number] = [z.string(), z.number()];
const schema = z.object({
  id: text,
  name: text,
  city: text,
  status: text,
  rank: number,
  latitude: number,
  longitude: number,
  notes: text,
});

export function openServer(database, { createSyncServer } = today) {
  return createSyncServer({
    database,
    collections: { sites: { schema } },
    authenticate: ({ headers }) => ({ user: headers.get('x-user') ?? 'user', space: headers.get('x-space') }),
  });
}
