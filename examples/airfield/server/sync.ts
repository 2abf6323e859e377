import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createSyncServer, type ServerCollection, type SyncServer } from 'haversack/offline/server';
import Papa from 'papaparse';
import * as z from 'zod';
import { Airport, Hazard, Inspection } from '../schemas';

const SPACE = 'airfield';

/** Remembers that the sample data was loaded, so that airports deleted since stay deleted. */
const Setup = z.object({ id: z.string() });

export type AirfieldSync = SyncServer<{
  airports: Airport;
  inspections: Inspection;
  hazards: Hazard;
  setup: z.output<typeof Setup>;
}>;

export function openSyncServer(database: string): Promise<AirfieldSync> {
  return createSyncServer({
    database,
    collections: {
      airports: { schema: Airport, keyField: 'iata' },
      inspections: { schema: Inspection },
      hazards: { schema: Hazard },
      setup: { schema: Setup, canRead: () => false, canWrite: () => false },
    },
    // For demonstration only: everyone is the same user. A real app reads its session cookie or token here.
    authenticate: () => ({ user: 'demo', space: SPACE }),
  });
}

export interface Collections {
  airports: ServerCollection<Airport>;
  hazards: ServerCollection<Hazard>;
}

export function collectionsOf(sync: AirfieldSync): Collections {
  return { airports: sync.collection(SPACE, 'airports'), hazards: sync.collection(SPACE, 'hazards') };
}

/** Loads the US Federal Aviation Administration's airports from vega-datasets, on the first run only. */
export async function seedAirports(sync: AirfieldSync): Promise<void> {
  const setup = sync.collection(SPACE, 'setup');
  if (await setup.get('airports')) return;
  const file = join(createRequire(import.meta.url).resolve('vega-datasets'), '../../data/airports.csv');
  const { data } = Papa.parse<Airport>(await readFile(file, 'utf8'), {
    header: true,
    skipEmptyLines: true,
    // Only these two: a code such as 0E8 looks like a number too.
    dynamicTyping: { latitude: true, longitude: true },
    transform: (text, column) => (text === 'NA' && column !== 'iata' ? '' : text),
  });
  console.log(`Loading ${data.length.toLocaleString('en-US')} airports…`);
  await sync.collection(SPACE, 'airports').putMany(data);
  await setup.put({ id: 'airports' });
}
