import { createSyncServer } from 'haversack/offline/server';
import { Airport, Hazard, Inspection } from '../schemas';
import { SPACE } from './authenticate';

/**
 * A database from before the model may hold inspections and hazards of an airport that was deleted, which the model's
 * references do not allow. This opens it without them, and gives each such airport a record again.
 */
export async function restoreDeletedAirports(database: string): Promise<void> {
  const sync = await createSyncServer({
    database,
    authenticate: () => null,
    collections: {
      airports: { schema: Airport, keyField: 'iata' },
      inspections: { schema: Inspection },
      hazards: { schema: Hazard },
    },
  });
  try {
    const airports = sync.collection(SPACE, 'airports');
    const lists = [await sync.collection(SPACE, 'inspections').list(), await sync.collection(SPACE, 'hazards').list()];
    const unknown = { city: '', state: '', country: 'Unknown', latitude: 0, longitude: 0 };
    for (const iata of new Set(lists.flat().map(({ airport }) => airport)))
      if (!(await airports.get(iata))) await airports.put({ ...unknown, iata, name: `${iata} (deleted)` });
  } finally {
    await sync.close();
  }
}
