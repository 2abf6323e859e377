import {
  createSyncServer,
  RefusedError,
  type ServerCollection,
  type Session,
  type SyncServer,
} from 'haversack/offline/server';
import * as z from 'zod';
import { Airport, Hazard, Inspection, Strike, ZipCode } from '../schemas';
import { authenticate, SPACE } from './authenticate';

/** Remembers which sample data was loaded, so that records deleted since stay deleted. */
const Setup = z.object({ id: z.string() });

export type AirfieldSync = SyncServer<{
  airports: Airport;
  inspections: Inspection;
  strikes: Strike;
  hazards: Hazard;
  zipCodes: ZipCode;
  setup: z.output<typeof Setup>;
}>;

function onlyTheOffice(_: unknown, { user }: Session): boolean {
  if (user === 'office') return true;
  throw new RefusedError('sync/forbidden', 'Only the office may change this.');
}

/** `database` is a PostgreSQL URL, or a directory for PGlite. */
export function openSyncServer(database: string): Promise<AirfieldSync> {
  return createSyncServer({
    database,
    authenticate,
    collections: {
      airports: { schema: Airport, keyField: 'iata', canWrite: onlyTheOffice },
      inspections: { schema: Inspection },
      strikes: { schema: Strike },
      hazards: { schema: Hazard },
      zipCodes: { schema: ZipCode, keyField: 'zipCode', canWrite: onlyTheOffice },
      setup: { schema: Setup, canRead: () => false, canWrite: () => false },
    },
  });
}

export interface Collections {
  airports: ServerCollection<Airport>;
  hazards: ServerCollection<Hazard>;
}

export function collectionsOf(sync: AirfieldSync): Collections {
  return { airports: sync.collection(SPACE, 'airports'), hazards: sync.collection(SPACE, 'hazards') };
}
