// How a person deals with the entries of a store's lists.
import type { Conflict } from 'haversack/offline';
import { type Change, cellsOf, changesOf, isIncrement } from './audit/cells';
import { changesIn, type Listed } from './audit/lists';
import type { Person } from './person';
import { isSale, REFUSED, SHOP, type Site, show } from './sites';

/** Picks an entry. Sometimes the person leaves it on the screen, and answers it as it was at a later step. */
function choose<T>({ tab, random }: Person, dialog: string, entries: T[]): T | undefined {
  const entry = (tab.dialogs.get(dialog) as T | undefined) ?? random.pick(entries);
  if (tab.dialogs.delete(dialog) || !entry || !(random.chance(0.4) && tab.world.has('open dialogs'))) return entry;
  tab.dialogs.set(dialog, entry);
  tab.world.log?.(`  ${tab.name} opens a dialog to ${dialog}`);
}

/** What taking this device's side in some disputes changes, and nothing besides. */
function changesFor({ key, local, remote }: Conflict<Site>, disputes: Conflict<Site>['disputes']): Change[] {
  const changes = changesOf(key, remote, local);
  if (!local || !remote) return changes;
  const cells = disputes.flatMap(({ path, ...sides }) =>
    path.length > 1 && (path[0] === 'tags' || path[0] === 'marks')
      ? [sides.local, sides.remote].map((item) => `/${path[0]}/${item}`)
      : path.map((part) => `/${part}`).join(''),
  );
  return changes.filter(({ cell }) => cells.some((disputed) => `${cell}/`.startsWith(`${disputed}/`)));
}

export async function resolve(person: Person): Promise<void> {
  const { tab, random } = person;
  const conflict = choose(person, 'resolve', tab.store.conflicts());
  if (!conflict) return;
  const { key, local, remote, base, disputes, fields } = conflict;
  // Bringing a deleted record back brings it as the device has it by now, which an open dialog may not show.
  const latest = remote ? undefined : tab.store.conflicts().find(({ id }) => id === conflict.id)?.local;
  const revived = latest && show(latest) !== show(local) ? changesOf(key, undefined, latest) : [];
  const some = disputes.filter(() => random.chance(0.5));
  const options: [Parameters<typeof tab.store.resolve>[1], chosen: Change[], typed?: Change[]][] = [
    ['local', [...changesFor(conflict, disputes), ...revived]],
    ['remote', []],
  ];
  if (local && remote) {
    options.push([some.map(({ field }) => field), changesFor(conflict, some)]);
    // A form that was filled in before the dispute has old values in the other fields.
    const isWhole = disputes.length === 0 || disputes.some(({ path }) => path.length === 0);
    const stale = isWhole || fields.includes('note') ? local : { ...local, note: base?.note };
    const record = fields.includes('title') ? { ...stale, title: person.text() } : stale;
    options.push([record, changesFor(conflict, disputes), changesOf(key, stale, record)]);
  }
  const [choice, taken, typed] = random.pick(options)!;
  // Keeping the server's value asks for it again. It replaces nothing: what is left out must stay in a list.
  const kept = changesFor(conflict, disputes).filter(({ cell }) => !taken.some((change) => change.cell === cell));
  const chosen = [...taken, ...kept.map((change) => ({ ...change, from: 'no value', to: change.from }))];
  await person.act(
    'resolutions',
    { chosen, typed },
    () => tab.store.resolve(conflict, choice),
    () => `${show(choice)} for ${key} in ${show(disputes)}`,
  );
}

const OF_CONFLICTS = ['resolved', 'overruled', 'superseded'];

/** What writing an entry over the records replaces, as the person sees them now. */
function changesOver({ tab }: Person, entry: Listed & { reason?: string }): Change[] {
  return entry.edits.flatMap(({ key, before, after }) => {
    const now = tab.store.get(key);
    if (!now || !after) return changesOf(key, now, after);
    const cells = cellsOf(now);
    const own = changesOf(key, before, after);
    // The entry may bring back an item that has gone, or remove one that has grown. An item with no id that it
    // changes may have become any other.
    const reach = own.flatMap(({ cell }) => /^\/(lines\/[^/]+|tags|marks)/.exec(cell)?.[0] ?? []);
    const isWholly = (cell: string) => !cells.has(cell) || !cellsOf(after as Site).has(cell);
    const near = changesOf(key, now, after).filter(({ cell }) =>
      reach.some((holder) => `${cell}/`.startsWith(`${holder}/`) && isWholly(holder)),
    );
    // A creation, a restore or a conflict leaves a counter as the number that it had, which takes the place of the present one.
    // So does an entry that removes the counter.
    const setsCounters =
      !before || tab.world.journal.happened('restored', undefined, 0) || OF_CONFLICTS.includes(entry.reason as string);
    const left = [...cellsOf(after as Site).keys()];
    const counters = own
      .filter(({ cell }) => isIncrement(cell))
      .map(({ cell }) => cell.replace(/\d+$/, ''))
      .filter((counter) => setsCounters || !left.some((cell) => cell.startsWith(counter)));
    near.push(...changesOf(key, now, after).filter(({ cell }) => counters.some((each) => cell.startsWith(each))));
    return [...own.map((change) => ({ ...change, from: cells.get(change.cell) })), ...near];
  });
}

/** People who are told that an increment may have counted already leave it in the list, since they cannot tell. */
const isUncounted = ({ code }: { code: string }): boolean => code !== 'sync/restored';

export async function retry(person: Person): Promise<void> {
  const { tab, random } = person;
  const entry = choose(person, 'retry', tab.store.rejected().filter(isUncounted));
  if (!entry) return;
  const { key, record } = entry;
  if (isSale(key)) {
    const stock = (tab.store.get(SHOP)?.stock as number) - 1;
    const call = () => tab.store.retry(entry, key === SHOP ? { stock } : undefined);
    return person.act('retries', {}, call, () => `${show(entry.edits)} with a stock of ${stock}`);
  }
  const patch = record?.title.startsWith(REFUSED) && random.chance(0.8) ? { title: person.text() } : undefined;
  const overwrite = random.chance(0.3);
  const typed = patch ? changesOf(key, record, { ...record, ...patch }) : [];
  const chosen = overwrite ? changesOver(person, entry) : changesIn(entry);
  // The patch is typed with the record in view.
  chosen.push(...typed.map((change) => ({ ...change, from: tab.store.get(key)?.title, to: undefined })));
  await person.act(
    'retries',
    { typed, chosen },
    () => tab.store.retry(entry, patch, { overwrite }),
    () => `${show(entry.edits)} with ${show({ patch, overwrite })}`,
  );
}

export async function discard(person: Person): Promise<void> {
  const { store } = person.tab;
  const offers = store.discarded().filter(({ reason }) => reason === 'undone');
  const entry = choose(person, 'discard', [...store.rejected().filter(isUncounted), ...offers]);
  if (!entry) return;
  // A rejected edit stays in view, in another list. An offer that is declined goes.
  const declined = 'code' in entry ? [] : changesIn(entry);
  const chosen = declined.map((change) => ({ ...change, from: change.to, to: change.from }));
  await person.act(
    'discards',
    { chosen },
    () => store.discard(entry),
    () => show(entry.edits),
  );
}

export async function putBack(person: Person): Promise<void> {
  const { store } = person.tab;
  // Half a sale, or one at an old stock, would be the person's own mistake.
  const entries = store.discarded().filter(({ key }) => !isSale(key));
  const entry = choose(person, 'put back', entries);
  if (!entry) return;
  const detail = () => `${entry.reason} ${show(entry.edits)}`;
  await person.act('put back', { chosen: changesOver(person, entry) }, () => store.putBack(entry), detail);
}

export async function cancel(person: Person): Promise<void> {
  const { store } = person.tab;
  const entry = choose(person, 'cancel', store.queued());
  if (entry)
    await person.act(
      'cancellations',
      {},
      () => store.cancel(entry),
      () => show(entry.edits),
    );
}
