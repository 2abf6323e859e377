// What a device notes about a back end beside its data. A note makes no revision, so writing one disturbs no tab.
import type { Notes } from './layout';
import type { Replica } from './replica';

export function readNotes(replica: Replica, remote: string): Promise<Notes> {
  return replica.inTurn(
    async () => ((await replica.storage.read((tx) => tx.objectStore('state').get(remote))) as Notes | undefined) ?? {},
  );
}

export function writeNotes(replica: Replica, remote: string, change: Notes): Promise<void> {
  return replica.inTurn(() =>
    replica.storage.write(
      async (tx) => {
        const store = tx.objectStore('state');
        // A database that has been wiped stays empty.
        if ((await store.getKey(0)) !== undefined) await store.put({ ...(await store.get(remote)), ...change }, remote);
      },
      ['state'],
    ),
  );
}
