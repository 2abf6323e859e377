import { defineModel } from 'haversack/model';
import { createSyncServer, RefusedError, type ServerCollection } from 'haversack/offline/server';
import * as z from 'zod';
import { model } from '../model';
import type { Airport, Hazard } from '../schemas';
import { type AirfieldSession, authenticate, SPACE } from './authenticate';
import { restoreDeletedAirports } from './deleted-airports';
import { moveStock } from './stock';

/** `setup` remembers which sample data was loaded, so that records deleted since stay deleted. */
const serverModel = defineModel({ ...model.definitions, setup: { schema: z.object({ id: z.string() }) } });

export type AirfieldSync = Awaited<ReturnType<typeof open>>;

const isOffice = (session: AirfieldSession): boolean => session.isOffice;

function onlyTheOffice(_: unknown, session: AirfieldSession): boolean {
  if (session.isOffice) return true;
  throw new RefusedError('sync/forbidden', 'Only the office may change this.');
}

function open(database: string) {
  return createSyncServer({
    database,
    authenticate,
    model: serverModel,
    rules: {
      airports: { canWrite: onlyTheOffice },
      crews: { canWrite: onlyTheOffice },
      parts: { canWrite: onlyTheOffice },
      zipCodes: { canWrite: onlyTheOffice },
      workOrders: {
        scope: (session) => session.isOffice || { crew: session.crews },
        // A crew works on its orders, and the office raises and deletes them.
        canWrite: (order, session, { before, after }) => Boolean(before && after) || onlyTheOffice(order, session),
        fields: { cost: { canRead: isOffice }, inspection: { canWrite: isOffice }, finding: { canWrite: isOffice } },
        beforeWrite: ({ before, after, collection }) => moveStock(collection('parts'), before, after),
        canReview: isOffice,
      },
      setup: { canRead: () => false, canWrite: () => false },
    },
  });
}

/** `database` is a PostgreSQL URL, or a directory for PGlite. */
export function openSyncServer(database: string): Promise<AirfieldSync> {
  return open(database).catch(async (error) => {
    if (error?.code !== 'sync/broken-rule') throw error;
    await restoreDeletedAirports(database);
    return open(database);
  });
}

export interface Collections {
  airports: ServerCollection<Airport>;
  hazards: ServerCollection<Hazard>;
}

export function collectionsOf(sync: AirfieldSync): Collections {
  return { airports: sync.collection(SPACE, 'airports'), hazards: sync.collection(SPACE, 'hazards') };
}
