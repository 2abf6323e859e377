// All that can happen in one step of a schedule.
import { type AnyMove, tell } from './move';
import { NETWORK } from './network-moves';
import { checkDelivery } from './obstacles';
import type { Person } from './person';
import { cancel, discard, putBack, resolve, retry } from './settling';
import { loop } from './stand-ins/event-loop';
import type { World } from './world';
import { edit, editAtLength, editHeld, editTogether, sell } from './writing';

export interface Move extends AnyMove<Person, World> {
  /** The list that the move takes an entry from. It goes to a tab that has one. */
  list?: 'conflicts' | 'rejected' | 'discarded' | 'queued';
}

const PEOPLE: Move[] = [
  { weight: 30, make: (person) => edit(person) },
  { weight: 1, needs: 'long runs', make: editAtLength },
  { weight: 6, needs: 'open dialogs', make: editHeld },
  { weight: 4, needs: 'transactions', make: editTogether },
  { weight: 4, needs: 'sales', make: sell },
  { weight: 8, needs: 'resolving', list: 'conflicts', make: resolve },
  { weight: 6, needs: 'retrying', list: 'rejected', make: retry },
  { weight: 3, needs: 'discarding', make: discard },
  { weight: 4, needs: 'putting back', list: 'discarded', make: putBack },
  { weight: 3, needs: 'cancelling', list: 'queued', make: cancel },
  {
    weight: 2,
    needs: 'rescue files',
    async make(person, world) {
      const { store, device } = person.tab;
      tell(person, 'exports');
      const file = await loop.until(store.exportUnsent());
      world.journal.note('sent', device.name);
      world.rescueFiles.push({ device, text: await file.text() });
    },
  },
  {
    weight: 4,
    needs: 'rescue files',
    make(person, world) {
      const { store, device } = person.tab;
      const file = world.rescueFiles.findLast((each) => each.device !== device && each.device.user === device.user);
      if (file) world.journal.note('imported', device.name);
      return file && person.act('imports', {}, () => store.importUnsent(file.text));
    },
  },
];

const DEVICES: Move[] = [
  {
    weight: 4,
    make(person) {
      const ms = person.random.pick([60, 200, 2500, 6000]) as number;
      tell(person, 'waits', `${ms} ms`);
      return loop.wait(ms);
    },
  },
  {
    weight: 1,
    make(person) {
      tell(person, 'reloads');
      return person.tab.reload();
    },
  },
  {
    weight: 3,
    needs: 'crashes',
    make(person) {
      tell(person, 'crashes');
      return person.tab.reload(true);
    },
  },
  {
    weight: 1,
    needs: 'background sync',
    make(person) {
      const { store } = person.tab;
      tell(person, store.paused() ? 'resumes' : 'pauses');
      store.paused() ? store.resume() : store.pause();
    },
  },
  {
    weight: 5,
    needs: 'full disk',
    make(person) {
      const { profile, name } = person.tab.device;
      profile.isFull = !profile.isFull && person.random.chance(0.5);
      tell(person, profile.isFull ? 'full disks' : 'disks with room', name);
    },
  },
  {
    weight: 0.5,
    needs: 'old devices',
    make(person) {
      tell(person, 'upgrades');
      person.tab.device.release = 'new';
      return person.tab.reload();
    },
  },
  {
    weight: 1,
    needs: 'migrations',
    make(person) {
      tell(person, 'migrations');
      person.tab.device.version = 2;
      return person.tab.reload();
    },
  },
];

const SERVER: Move[] = [
  {
    weight: 3,
    needs: 'refusals',
    make(person, { backend, keys }) {
      backend.locked = backend.locked ? undefined : person.random.pick(keys);
      tell(person, 'changes of permission', `${backend.locked ?? 'nothing'} is locked`);
    },
  },
  {
    weight: 1.5,
    needs: 'old server',
    make(person, { backend }) {
      const release = backend.release === 'old' ? 'new' : 'old';
      tell(person, 'deploys', release);
      return backend.deploy(release);
    },
  },
  {
    weight: 1.5,
    needs: 'restores',
    async make(person, world) {
      tell(person, 'backups', '');
      world.restore = await world.backend.database.backUp();
    },
  },
  {
    weight: 1.5,
    needs: 'restores',
    async make(person, world) {
      tell(person, 'restores', '');
      await world.restore?.();
      // The server was down, which ends the connections that nobody waits on.
      world.network.strays.length = 0;
      world.journal.note('restored');
      await world.watch();
    },
  },
];

const OBSTACLES: Move[] = [
  { weight: 2, needs: 'delivery checks', make: checkDelivery },
  {
    weight: 3,
    needs: 'firewall',
    make(person, { obstacles }) {
      obstacles.firewall = person.random.pick(['answers 403', 'cuts the request off', undefined] as const);
      tell(person, 'changes of firewall', obstacles.firewall ?? 'none');
    },
  },
  {
    weight: 3,
    needs: 'throwing hook',
    make(person, { obstacles, keys }) {
      obstacles.poisoned = obstacles.poisoned ? undefined : person.random.pick(keys);
      tell(person, 'changes of hook', `it throws on ${obstacles.poisoned ?? 'nothing'}`);
    },
  },
  {
    weight: 3,
    needs: 'broken transfers',
    make(person, { obstacles }) {
      obstacles.files = person.random.pick(['fail', 'come down short', 'come down changed', undefined] as const);
      tell(person, 'changes of proxy', `files ${obstacles.files ?? 'pass'}`);
    },
  },
  {
    weight: 2,
    needs: 'unknown collection',
    make(person, { obstacles, backend }) {
      obstacles.isCollectionUnknown = !obstacles.isCollectionUnknown && person.random.chance(0.5);
      tell(person, 'deploys', obstacles.isCollectionUnknown ? 'without the collection' : 'with the collection');
      return backend.deploy(backend.release);
    },
  },
  {
    weight: 1,
    needs: 'expired tabs',
    make(person) {
      person.tab.isExpired = !person.tab.isExpired;
      tell(person, person.tab.isExpired ? 'sessions ended' : 'sign-ins');
    },
  },
  {
    weight: 3,
    needs: 'files on demand',
    make(person, world) {
      const { store } = person.tab;
      const { id, photo } = person.random.pick(store.items()) ?? {};
      if (!id || !photo) return;
      tell(person, 'files asked for', photo.name);
      const check = (text: string) => text.trim() === photo.name || world.errors.push(`Damaged: ${photo.name}`);
      const pin = () => (store.pinned().includes(id) ? store.unpin(id) : store.pin(id));
      void world.succeeds(person.random.chance(0.3) ? pin() : photo.text().then(check));
    },
  },
];

export const MOVES: Move[] = [...PEOPLE, ...NETWORK, ...DEVICES, ...SERVER, ...OBSTACLES];
