// How a person makes, changes and removes records.
import { increment } from 'haversack/model';
import { transact } from 'haversack/offline';
import { type Change, COUNTER_BASE, changesOf, isNew } from './audit/cells';
import { EDITS, type Hand, LARGEST_AMOUNT } from './edits';
import type { Person } from './person';
import { createSite, DEVICE_SCHEMAS, RECEIPT, SHOP, type Site, show } from './sites';
import { clone } from './stand-ins/clone';

interface Write {
  typed: Change[];
  call(): Promise<void>;
  detail(): string;
}

export async function edit(person: Person, key = person.random.pick(person.tab.world.keys) as string): Promise<void> {
  const { typed, call, detail } = planWrite(person, key);
  await person.act('edits', { typed }, call, detail);
}

export async function editAtLength(person: Person): Promise<void> {
  const key = person.random.pick(person.tab.world.keys);
  for (let count = 10 + person.random.below(4); count > 0; count--) await edit(person, key);
}

const onScreen = new WeakMap<object, { held: Site | undefined; opened: Site | undefined }>();

/** Changes in place the record that has been on screen since the last time, and opens another. */
export async function editHeld(person: Person): Promise<void> {
  const { store, world } = person.tab;
  const { held, opened } = onScreen.get(store) ?? {};
  const next = store.get(person.random.pick(world.keys) as string);
  onScreen.set(store, { held: next, opened: clone(next) });
  if (!held) return;
  const saw = clone(held);
  held.note = person.text();
  // What a failed save left on the screen is saved with this.
  const unsaved = changesOf(saw.id, opened, saw).filter((it) => it.cell !== '/note' && hasFailed(person, it));
  await person.act(
    'edits',
    { typed: [...unsaved, ...changesOf(saw.id, saw, held)] },
    () => store.put(held),
    () => `held ${saw.id} from ${show(saw.note)} to ${held.note}`,
  );
}

function hasFailed({ tab }: Person, { key, cell, to }: Change): boolean {
  const last = tab.world.journal.acts.findLast(
    ({ device, typed }) =>
      device === tab.device.name && typed.some((it) => it.key === key && it.cell === cell && it.to === to),
  );
  return last?.outcome === 'failed';
}

export async function editTogether(person: Person): Promise<void> {
  const writes = person.tab.world.keys.slice(0, 2).map((key) => planWrite(person, key));
  await person.act(
    'transactions',
    { typed: writes.flatMap(({ typed }) => typed) },
    () => transact(() => writes.map(({ call }) => call())),
    () => writes.map(({ detail }) => detail()).join(' and '),
  );
}

export async function sell(person: Person): Promise<void> {
  const { store } = person.tab;
  const stock = store.get(SHOP)?.stock as number;
  const receipt = { id: `${RECEIPT}-${person.text()}`, title: person.text() };
  await person.act(
    'sales',
    { typed: changesOf(receipt.id, undefined, receipt) },
    () => transact(() => [store.put(receipt), store.update(SHOP, { stock: stock - 1 })]),
    () => `${receipt.id}, at a stock of ${stock}`,
  );
}

function planWrite(person: Person, key: string): Write {
  const { store, world } = person.tab;
  const saw = store.get(key);
  if (saw && !(person.random.chance(0.12) && world.has('deletions'))) return planChange(person, saw);
  const made = saw ? undefined : createSite(key, person.text());
  return {
    typed: changesOf(key, saw, made),
    call: () => (made ? store.put(made) : store.remove(key)),
    detail: () => (made ? `put ${show(made)}` : `remove ${show(saw)}`),
  };
}

function planChange({ tab, random, text }: Person, saw: Site): Write {
  const { store, world, release } = tab;
  // A form holds only the fields that its release knows.
  const shown: Site = DEVICE_SCHEMAS[release].parse(saw);
  const form = clone(shown);
  const additions: [holder: object, field: string, by: number][] = [];
  const hand: Hand = {
    random,
    text,
    amount() {
      const amount = (world.increments.get(saw.id) ?? 1 / COUNTER_BASE) * COUNTER_BASE;
      world.increments.set(saw.id, amount);
      return amount <= LARGEST_AMOUNT ? amount : undefined;
    },
    add(holder: any, field, by) {
      if (!by) return;
      holder[field] = (holder[field] ?? 0) + by;
      additions.push([holder, field, by]);
    },
  };
  const knowsBoth = release === 'new' && (world.has('old devices') || world.has('old server'));
  const edits = EDITS.filter((it) => it.needs.every((need) => world.has(need)) && (knowsBoth || !it.isOfNewRelease));
  do random.pick(edits)?.make(form, hand);
  while (additions.length === 0 && random.chance(0.25));

  const typed = changesOf(saw.id, saw, form).filter((it) => release === 'new' || !isNew(it.cell) || it.isIncidental);
  const fields = (Object.keys(form) as (keyof Site)[]).filter((field) => show(form[field]) !== show(shown[field]));
  for (const [holder, field, by] of additions) Object.assign(holder, { [field]: increment(by) });
  const patch = Object.fromEntries(fields.map((field) => [field, form[field]]));
  const calls = {
    update: () => store.update(saw.id, patch),
    put: () => store.put(form),
    'get, change and put': () => store.put(Object.assign(store.get(saw.id) as Site, patch)),
  };
  const way = random.pick(Object.keys(calls)) as keyof typeof calls;
  const used = additions.length === 0 && world.has('whole records') ? way : 'update';
  world.count('increments', additions.length);
  const before = world.log && show(Object.fromEntries(fields.map((field) => [field, saw[field]])));
  return { typed, call: calls[used], detail: () => `${used} ${saw.id} from ${before} to ${show(patch)}` };
}
