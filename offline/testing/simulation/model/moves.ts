// All that can happen in one step of a model's schedule.
import { type AnyMove, tell } from '../move';
import { NETWORK } from '../network-moves';
import type { ModelTab, ModelWorld } from './world';
import type { Clerk } from './writing';
import { CREWS, NAMES, type Name, show } from './yard';

type Move = AnyMove<Clerk, ModelWorld>;

function onEntry(
  what: string,
  list: Parameters<ModelTab['listed']>[0],
  call: (store: any, entry: any, clerk: Clerk) => Promise<unknown>,
): Move['make'] {
  return (clerk) => {
    const [name, entry] = clerk.random.pick(clerk.tab.listed(list)) ?? [];
    if (!name) return;
    tell(clerk, what, `${clerk.tab.name} ${name} ${entry.key} ${entry.code ?? ''}`);
    return clerk.act(() => call(clerk.tab.store[name], entry, clerk));
  };
}

function inOffice(
  what: string,
  names: readonly Name[],
  call: (records: any, id: unknown, clerk: Clerk) => Promise<unknown>,
): Move['make'] {
  return async (clerk, world) => {
    const name = clerk.random.pick(names) as Name;
    const item = clerk.random.pick(world.audit.records[name]);
    if (!item) return;
    tell(clerk, what, `${name} ${item.id}`);
    await world.succeeds(call(world.office(name), item.id, clerk));
    await world.watch();
  };
}

const PEOPLE: Move[] = [
  { weight: 45, make: (clerk) => clerk.write(1) },
  { weight: 12, make: (clerk) => clerk.write(2 + clerk.random.below(3)) },
  {
    weight: 6,
    make: onEntry('retries', 'rejected', (store, entry) =>
      store.retry(entry, entry.errors.code ? { code: undefined } : undefined),
    ),
  },
  {
    weight: 4,
    make: onEntry('resolves', 'conflicts', (store, entry, { random }) =>
      store.resolve(entry, random.pick(['local', 'remote'])),
    ),
  },
  { weight: 1, make: onEntry('discards', 'rejected', (store, entry) => store.discard(entry)) },
  { weight: 2, make: onEntry('cancels', 'queued', (store, entry) => store.cancel(entry)) },
  { weight: 2, make: onEntry('put back', 'discarded', (store, entry) => store.putBack(entry)) },
  {
    weight: 3,
    make(clerk) {
      const crashes = clerk.random.chance(0.6);
      tell(clerk, crashes ? 'crashes' : 'reloads');
      return clerk.tab.reload(crashes);
    },
  },
];

const OFFICE: Move[] = [
  {
    weight: 5,
    make: inOffice('jobs reassigned', ['jobs'], (jobs, id, { random }) =>
      jobs.update(id, { crew: random.pick(CREWS) }),
    ),
  },
  {
    weight: 2,
    make: inOffice('tasks moved', ['tasks'], (tasks, id, { random, tab }) =>
      tasks.update(id, { job: random.pick(tab.world.audit.records.jobs)?.id }),
    ),
  },
  { weight: 2, make: inOffice('deleted in the office', NAMES, (records, id) => records.remove(id)) },
  {
    weight: 3,
    make(clerk) {
      const { device } = clerk.tab;
      device.crews = CREWS.filter(() => clerk.random.chance(0.6));
      tell(clerk, 'changes of scope', `${device.name} ${show(device.crews)}`);
    },
  },
];

export const MOVES: Move[] = [...PEOPLE, ...OFFICE, ...NETWORK];
