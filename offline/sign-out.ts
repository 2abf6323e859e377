// What an app needs where people share a device: who has work that is not sent, and wiping a user's data.
import { deleteDB, type IDBPDatabase, openDB } from 'idb';
import { HaversackError } from '../runtime/index';
import { Database, databaseName } from './database';
import { isOutstanding, partsOf, type StoredEntry } from './device/entries';
import type { Layout, State } from './device/layout';
import { ALL_STORES, type Reading, toStorageError } from './device/storage';

/** The edits in one user's database that no server has taken. */
export interface UnsentWork {
  /** `undefined` for stores that were opened without one. */
  user: string | undefined;
  database: string;
  queued: number;
  conflicts: number;
  rejected: number;
  /** What a restore took from the server, and this device offers to send again. */
  undone: number;
}

export interface WipeOptions {
  user?: string;
  /** All of the user's databases by default. */
  database?: string;
  /** Wipes even if edits are unsent. */
  force?: boolean;
}

type Owner = Pick<UnsentWork, 'user' | 'database'>;

/** A wipe was refused. Nothing was deleted. */
export class UnsentWorkError extends HaversackError {
  override readonly name = 'UnsentWorkError';

  constructor(readonly work: UnsentWork[]) {
    const count = work.reduce((sum, each) => sum + countOf(each), 0);
    super(
      'offline/unsent-work',
      `This device has ${count} unsent ${count === 1 ? 'edit' : 'edits'}. Sync, save a rescue file, or wipe with "force".`,
    );
  }
}

/**
 * Lists the databases on this device that hold unsent edits, whoever's they are. It gives counts, and none of the data.
 * @example const others = (await findUnsentWork()).filter(({ user }) => user !== me);
 */
export async function findUnsentWork(): Promise<UnsentWork[]> {
  return survey(await listOwners());
}

/**
 * Deletes a user's records, edits and attachments from this device. Their open stores, in every tab, become empty and
 * refuse writes. It rejects with an `UnsentWorkError` while edits are unsent, unless forced.
 */
export async function wipeOfflineData({ user, database, force = false }: WipeOptions = {}): Promise<void> {
  const owners = (await listOwners()).filter(
    (owner) => owner.user === user && owner.database === (database ?? owner.database),
  );
  const work = force ? [] : await survey(owners);
  if (work.length > 0) throw new UnsentWorkError(work);
  for (const owner of owners) {
    await connect(owner, async (connection) => {
      const tx = connection.transaction(ALL_STORES, 'readwrite', { durability: 'strict' });
      const clear = async (): Promise<void> => {
        // Again, for what another tab has written meanwhile.
        const late = force ? undefined : await countUnsent(tx, owner);
        if (late) throw new UnsentWorkError([late]);
        // With its keys used up, the outbox refuses a write that the deletion would take with it.
        await tx.objectStore('outbox').put({ text: '[]', files: [] }, 2 ** 53);
        await Promise.all(ALL_STORES.map((name) => tx.objectStore(name).clear()));
      };
      await Promise.all([clear(), tx.done]);
    });
    const name = databaseName(owner.database, owner.user);
    Database.announceWipe(name);
    // A frozen tab can hold up the deletion, and the data is gone already.
    await new Promise((done) => deleteDB(name, { blocked: done }).then(done, done));
  }
}

/** Waits for this tab's writes, which may be the first to a database. */
async function listOwners(): Promise<Owner[]> {
  await Database.idle();
  if (typeof indexedDB === 'undefined') return [];
  const found = await indexedDB.databases().catch((error) => Promise.reject(toStorageError(error)));
  return found.flatMap(({ name = '' }) => {
    const [, database, user] = /^haversack\/([^/]*)\/([^/]*)$/.exec(name)?.map(decodeURIComponent) ?? [];
    return database === undefined ? [] : { database, user: user || undefined };
  });
}

async function survey(owners: Owner[]): Promise<UnsentWork[]> {
  const work = owners.map((owner) =>
    connect(owner, (connection) => countUnsent(connection.transaction(ALL_STORES), owner)),
  );
  return (await Promise.all(work)).flatMap((each) => each ?? []);
}

/** Opens a database at the format that it has, so that a tab with older code can go on using it. */
async function connect<T>(
  { database, user }: Owner,
  use: (connection: IDBPDatabase<Layout>) => Promise<T>,
): Promise<T | undefined> {
  let connection: IDBPDatabase<Layout> | undefined;
  let isGone = false;
  try {
    connection = await openDB<Layout>(databaseName(database, user), undefined, {
      upgrade(_created, _from, _to, tx) {
        isGone = true;
        tx.done.catch(() => {});
        tx.abort();
      },
    });
    return await use(connection);
  } catch (error) {
    if (!isGone) throw toStorageError(error);
  } finally {
    connection?.close();
  }
}

async function countUnsent(tx: Reading, owner: Owner): Promise<UnsentWork | undefined> {
  const [state, rows] = await Promise.all([tx.objectStore('state').get(0), tx.objectStore('outbox').getAll()]);
  const work = { ...owner, queued: 0, conflicts: 0, rejected: 0, undone: 0 };
  for (const [id, edits, problem, details] of rows.flatMap(({ text }) => JSON.parse(text) as StoredEntry[])) {
    const isSynced = (state as State | undefined)?.collections.get(edits[0]?.[0] as string)?.remote;
    if (!isSynced || problem === 'arriving' || !isOutstanding(details ?? {})) continue;
    if (problem) work[problem === 'conflict' ? 'conflicts' : problem === 'discarded' ? 'undone' : 'rejected']++;
    else work.queued += partsOf({ id, ...details }).length;
  }
  return countOf(work) > 0 ? work : undefined;
}

function countOf({ queued, conflicts, rejected, undone }: UnsentWork): number {
  return queued + conflicts + rejected + undone;
}
