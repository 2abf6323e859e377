// Ends the faults, lets every device sync, and holds the audit.
import { findDifferences, viewOf } from './audit/convergence';
import { listedIn } from './audit/lists';
import { findLosses } from './audit/losses';
import { findSurplus } from './audit/surplus';
import { Obstacles } from './obstacles';
import type { Random } from './random';
import { SHOP, type Site, show } from './sites';
import { loop } from './stand-ins/event-loop';
import type { Tab } from './tab';
import type { World } from './world';

/** Longer than the longest backoff of two tabs, an election and a poll. */
const UNATTENDED_MS = 150_000;
/** The longest that a file waits for its next try, after it has come down damaged again and again. */
const SETBACK_MS = 86_400_000;
const MAX_ROUNDS = 8;

export async function heal(world: World, random: Random): Promise<void> {
  const { tabs, backend, network } = world;
  if (backend.release === 'old' && random.chance(0.7)) await backend.deploy('new');
  backend.locked = undefined;
  const { isCollectionUnknown } = world.obstacles;
  Object.assign(world.obstacles, new Obstacles());
  if (isCollectionUnknown) await backend.deploy(backend.release);
  for (const { device } of tabs) {
    device.isOffline = false;
    device.profile.isFull = false;
  }
  await loop.run();
  for (const tab of tabs) if (!tab.isOpen || tab.version < tab.device.version) await tab.reload();
  // A new tab has yet to hear of a pause.
  await loop.wait(1000);
  for (const { store } of tabs) if (store.paused()) store.resume();
  await world.flush();
  if (tabs.some(({ device }) => device.isAuto) && random.chance(0.3)) await leaveUnattended(world);
  for (const tab of tabs) tab.isExpired = false;
  await syncUntilStill(world);
  if (network.strays.length === 0) return;
  // The oldest copies of requests arrive last, after every device has had its say.
  for (const packet of network.strays.toReversed()) await network.deliverStray(packet);
  await syncUntilStill(world);
}

/** Some tab of each device must take the lead, and send what is queued without being asked. */
async function leaveUnattended(world: World): Promise<void> {
  const end = loop.now + (world.has('broken transfers') ? SETBACK_MS : 0);
  do await loop.wait(UNATTENDED_MS, () => world.flush());
  while (loop.now <= end && world.tabs.some(awaitsFailedDownload));
  for (const { name, device, store } of world.tabs) {
    const isSignedIn = world.tabs.some((tab) => tab.device === device && !tab.isExpired);
    if (device.isAuto && isSignedIn && store.pending() > 0 && world.backend.release === 'new')
      world.errors.push(`Not sent in the background: ${name} has ${store.pending()} edits`);
  }
}

function awaitsFailedDownload({ device, store }: Tab): boolean {
  return (
    device.isAuto &&
    store.queued().some(({ waits }) => waits?.code === 'offline/downloading') &&
    store.transfers().some(({ direction, state }) => direction === 'download' && state === 'failed')
  );
}

async function syncUntilStill(world: World): Promise<void> {
  const leads = world.tabs.filter(({ name }) => name.endsWith('1'));
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const before = world.changes;
    for (const tab of leads) await world.sync(tab);
    await world.flush();
    if (round > 0 && world.changes === before) return;
  }
  world.errors.push('Never still: each round of syncs changes the server');
}

/** Describes every broken promise. */
export async function audit(world: World): Promise<string[]> {
  const { journal, backend, tabs } = world;
  const server = new Map<string, Site>();
  const typedKeys = journal.acts.flatMap(({ typed }) => typed.map(({ key }) => key));
  for (const key of new Set([...world.keys, SHOP, ...typedKeys])) {
    const site = await backend.sites.get(key);
    if (site) server.set(key, site);
  }
  const faults: string[] = [];
  const listed = [];
  for (const tab of tabs) {
    faults.push(
      ...(await findDifferences(tab.name, tab.store, server, backend.release === 'old', (file) => world.read(file))),
    );
    if (!tab.name.endsWith('1')) continue;
    const live = tabs.filter(({ device }) => device === tab.device).map(({ store }) => viewOf(store));
    await tab.reload();
    await loop.run();
    const { store, device } = tab;
    const reloaded = viewOf(store);
    for (const view of live.filter((each) => each !== reloaded))
      faults.push(`Changed by a reload: ${device.name} had ${view}, and has ${reloaded}`);
    listed.push(...listedIn(store));
    const lists = { conflicts: store.conflicts(), rejected: store.rejected(), discarded: store.discarded() };
    for (const [name, entries] of Object.entries({ ...lists, queued: store.queued() })) {
      world.count(`left in ${name}()`, entries.length);
      for (const entry of entries) world.log?.(`  ${device.name} has in ${name}(): ${show(entry)}`);
    }
  }
  const evidence = { journal, server, listed };
  return [...findLosses(evidence), ...findSurplus(evidence), ...faults];
}
