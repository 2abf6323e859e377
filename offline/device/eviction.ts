// Gives back the room that is taken by what the server has.
import { type FileRef, filesIn, refOf } from '../protocol/attachments';
import { addressOf, filesAddedBy } from './edits';
import { type Entry, toStored } from './entries';
import type { Usage } from './layout';
import type { Replica } from './replica';

/** Less text than this would free no room to speak of. */
const WORTH_DELETING = 32_000;

const usageKey = (collection: string): [string] => [collection];

/** Notes that an on-demand file has been asked for, so that others go before it. */
export function noteUse({ storage }: Replica, collection: string, id: string): Promise<void> {
  return storage.write(
    async (tx) => {
      const store = tx.objectStore('state');
      if ((await store.getKey(0)) === undefined) return;
      const usage = ((await store.get(usageKey(collection))) as Usage | undefined) ?? [];
      if (usage.at(-1) !== id) await store.put([...usage.filter((each) => each !== id), id], usageKey(collection));
    },
    ['state'],
  );
}

/**
 * Deletes an on-demand collection's files, the least recently used first, until the rest fit its budget. Pinned files,
 * and those that the outbox or another collection has, neither go nor count. Call it in turn.
 */
export async function evictBeyondBudget(replica: Replica, name: string): Promise<void> {
  const { storage, packer } = replica;
  await replica.catchUp();
  const { revision, collections } = replica.state.peek();
  const { budget, pinned, resync } = collections.get(name) ?? {};
  if (budget === undefined || resync) return;
  const kept = new Set([...(pinned?.values() ?? [])].flat().map(({ id }) => id));
  await storage.write(async (tx) => {
    const [files, state] = [tx.objectStore('files'), tx.objectStore('state')];
    const [stored, now, usage = []] = await Promise.all([files.getAllKeys(), state.get(0), state.get(usageKey(name))]);
    // Another tab may have pinned something. Its change brings this back.
    if ((now as { revision: number } | undefined)?.revision !== revision) return;
    const describe = async (id: string): Promise<FileRef[]> => {
      const ref = packer.files.refOf(id);
      if (!ref || kept.has(id) || (await tx.objectStore('outbox').index('files').getKey(id))) return [];
      const holders = await tx.objectStore('segments').index('files').getAllKeys(id);
      return holders.every(([collection]) => collection === name) ? [ref] : [];
    };
    const ranks = new Map((usage as Usage).map((id, rank) => [id, rank]));
    const refs = (await Promise.all(stored.filter((key) => typeof key === 'string').map(describe))).flat();
    refs.sort((a, b) => (ranks.get(b.id) ?? -1) - (ranks.get(a.id) ?? -1));
    let room = budget;
    const excess = refs.filter(({ size }) => {
      if (size <= room) room -= size;
      else return true;
      return false;
    });
    await packer.files.evict(tx, excess);
    const left = new Set(stored);
    for (const { id } of excess) left.delete(id);
    const used = (usage as Usage).filter((id) => left.has(id));
    if (used.length < ranks.size) await state.put(used, usageKey(name));
  });
}

/**
 * On a full disk, deletes the files that delivered entries brought to the server. Their records then have them as
 * deferred files. Call it in turn.
 */
export async function evictDelivered(replica: Replica, delivered: readonly Entry[]): Promise<void> {
  const { storage, memory, packer } = replica;
  const addedBy = (entries: readonly Entry[]): [string, Blob][] =>
    entries.flatMap(({ edits }) => edits.flatMap((edit) => [...filesAddedBy(edit)]));
  const ids = new Set(delivered.map(({ id }) => id));
  const files = new Map(addedBy(delivered).filter(([id]) => packer.files.get(id)));
  for (const [id] of addedBy([...memory.stored(), ...memory.staged].filter(({ id }) => !ids.has(id)))) files.delete(id);
  if (files.size === 0) return;
  await storage.write((tx) => packer.files.evict(tx, [...files.values()].map(refOf)), ['files']);
  // A browser frees a stored Blob only once the page has let go of it.
  await replica.catchUp(delivered);
}

/**
 * Letting go counts only once the garbage is collected, which an idle page may put off for minutes. Large buffers bring
 * that on, and cost nothing while they are not written to.
 */
export function urgeCollection(): void {
  try {
    for (let count = 0; count < 4; count++) new ArrayBuffer(2 ** 26);
  } catch {
    // Being short of memory has the same effect.
  }
}

/**
 * On a full disk, deletes the outbox rows that hold only delivered entries, ahead of storing their results. If those do
 * not fit either, a pull brings the records back. Call it in turn.
 */
export async function deleteDelivered(
  { storage, memory, packer }: Replica,
  delivered: readonly Entry[],
): Promise<void> {
  const ids = new Set(delivered.map(({ id }) => id));
  // The result of an edit also bears on its record's conflict or rejection.
  const disputed = new Set(memory.storedProblems().flatMap(({ edits }) => edits.map(addressOf)));
  const isSpare = ({ id, edits }: Entry): boolean =>
    ids.has(id) && edits.every((edit) => !disputed.has(addressOf(edit)) && filesIn(edit.after).size === 0);
  const rows = [...memory.rows].filter(([, entries]) => entries.every(isSpare));
  const deleted = rows.flatMap(([, entries]) => entries.map(toStored));
  if (packer.packWhole(deleted).text.length < WORTH_DELETING) return;
  await storage.write((tx) => Promise.all(rows.map(([key]) => tx.objectStore('outbox').delete(key))), ['outbox']);
}
