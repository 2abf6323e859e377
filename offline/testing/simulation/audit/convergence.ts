// Every tab ends with what the server has, and shows the same after a reload.
import type { OfflineStore } from 'haversack/offline';
import { type Site, show } from '../sites';

/** @param isServerOld lets a field that the server does not know stay queued */
export async function findDifferences(
  name: string,
  store: OfflineStore<Site>,
  server: Map<string, Site>,
  isServerOld: boolean,
  read: (file: Blob) => Promise<string | undefined>,
): Promise<string[]> {
  const faults: string[] = [];
  const queued = store.queued();
  if (queued.length > 0 && !(isServerOld && queued.some(({ waits }) => waits)))
    faults.push(`Never sent: ${name} has ${show(queued.map(({ changes }) => changes))}`);
  for (const key of new Set([...server.keys(), ...store.items().map(({ id }) => id)])) {
    const site = store.get(key);
    const isQueued = queued.some(({ edits }) => edits.some((edit) => edit.key === key));
    if (!isQueued && show(site) !== show(server.get(key)))
      faults.push(`Diverged: ${name} has ${show(site)}, and the server ${show(server.get(key))}`);
    // Each attachment holds its own name.
    if (site?.photo && (await read(site.photo))?.trim() !== site.photo.name)
      faults.push(`Damaged: ${name} lacks the bytes of ${site.photo.name}`);
  }
  return faults;
}

/** All that a store shows, for comparing. */
export function viewOf(store: OfflineStore<Site>): string {
  const lists = [store.queued(), store.conflicts(), store.rejected(), store.discarded()];
  const entries = lists.map((list) => list.map(({ id }) => id).sort());
  return show([
    store.items().map(show).sort(),
    store
      .conflicts()
      .map(({ local }) => show(local))
      .sort(),
    entries,
  ]);
}
