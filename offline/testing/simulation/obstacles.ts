// What stands between some edits and the server, and the check that it holds up no other.
import type { Packet } from './network';
import type { Person } from './person';
import { show } from './sites';
import { PlainResponse } from './stand-ins/messages';
import type { World } from './world';

/** A firewall objects to a text that starts with this. */
export const SUSPECT = 'suspect';
/** One to meet a failure with no answer, one to find the edit at fault, and one for what its answers queue. */
const MAX_ROUNDS = 3;

export class Obstacles {
  firewall: 'answers 403' | 'cuts the request off' | undefined;
  /** The record on which `canWrite` throws. */
  poisoned: string | undefined;
  files: 'fail' | 'come down short' | 'come down changed' | undefined;
  isCollectionUnknown = false;

  /** The reply of something in front of the server, or `null` if that cuts the request off. */
  intercept({ url, init }: Packet): Response | null | undefined {
    if (url.includes('/files/')) return this.files === 'fail' ? null : undefined;
    if (!this.firewall || !(init.body as string).includes(SUSPECT)) return;
    return this.firewall === 'answers 403' ? (new PlainResponse('<html>', { status: 403 }) as any) : null;
  }

  /** What a proxy makes of the server's reply. */
  pass({ url, init }: Packet, reply: Response): Response {
    if (!this.files || !url.includes('/files/') || init.method || !reply.ok) return reply;
    const { content, status, headers } = reply as unknown as PlainResponse;
    const bytes = Buffer.from(content as Uint8Array);
    const damaged = this.files === 'come down short' ? bytes.subarray(0, bytes.length >> 1) : bytes.fill('?', 0, 1);
    return new PlainResponse(damaged, { status, headers }) as any;
  }
}

/** While the link is up, an edit that depends on nothing stuck is delivered within a few rounds, and the rest is pulled. */
export async function checkDelivery({ tab }: Person, world: World): Promise<void> {
  const { device, store, name } = tab;
  const { obstacles, backend } = world;
  if (device.isOffline || tab.isExpired || tab.version < device.version || obstacles.isCollectionUnknown) return;
  world.count('delivery checks');
  world.log?.(`  ${name} syncs ${MAX_ROUNDS} times`);
  await world.flush();
  const before = new Set(store.queued().map(({ id }) => id));
  const withPhotos = new Set<string>();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    for (const key of world.keys) if ((await backend.sites.get(key))?.photo) withPhotos.add(key);
    await world.sync(tab);
  }
  if (device.profile.isFull) {
    // The device cannot note what has gone, so it must say that this is all that they wait for.
    for (const entry of store.queued()) if (!entry.waits) world.errors.push(`Held up: ${name} has ${show(entry)}`);
    return;
  }
  const stuck = new Set([obstacles.poisoned, ...(obstacles.files ? withPhotos : [])]);
  for (const entry of store.queued()) {
    const text = show(entry.edits);
    const isStuck =
      entry.edits.some(({ key }) => stuck.has(key)) ||
      (obstacles.firewall && text.includes(SUSPECT)) ||
      (obstacles.files && text.includes('file:'));
    if (isStuck) for (const { key } of entry.edits) stuck.add(key);
    else if (before.has(entry.id) && entry.waits?.code !== 'offline/unknown-field')
      world.errors.push(`Held up: ${name} has ${show(entry)}`);
    if (isStuck) world.count('stuck edits that held up no other');
  }
  // After a restore, records stay as they were until the whole collection is in.
  if (world.journal.happened('restored', undefined, 0) && stuck.size > 1) return;
  for (const key of world.keys) {
    const [shown, stored] = [show(store.get(key)), show(await backend.sites.get(key))];
    if (
      shown !== stored &&
      !stuck.has(key) &&
      store.statusOf(key) !== 'pending' &&
      !store.queued().some((it) => it.key === key)
    )
      world.errors.push(`Not pulled: ${name} has ${shown}, and the server ${stored}`);
  }
}
