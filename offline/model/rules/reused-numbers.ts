// A restored server counts on from its backup, and so gives out numbers that a device knows as other records'.
import { createProvisionalKey } from '../../../model/internal';
import type { Draft } from '../../device/draft';
import { changesNothing, overlay } from '../../device/edits';
import type { State } from '../../device/layout';
import type { Row } from '../../protocol/messages';
import type { Table, Tables } from '../table';
import { planRekey } from './answers';

/** Whether a collection's records have a number from the server for a key, or refer to records that do. */
export function usesNumbers(table: Table): boolean {
  const named = [table, ...table.model.references.map(({ to }) => table.other(to))];
  return named.some(({ keyTable }) => keyTable.model.numbersKeys);
}

/** Whether it is yet to be worked out which numbers a restore has taken. */
export function areNumbersInDoubt(tables: Tables, { collections }: State): boolean {
  return [...tables.values()].some((table) => collections.get(table.name)?.restored && usesNumbers(table));
}

/** Whether new records are queued, which would be given the numbers that a restore has freed. */
function awaitsNumbers(table: Table): boolean {
  return [...table.records.queued.keys()].some((key) => table.isProvisional(key));
}

/**
 * Gives each undone record whose number is taken, or about to be, a provisional key, in all of the outbox. It waits for the last
 * collection, since each brings offers that may refer to the record.
 * @param now the records of the collection `name`, which has just been fetched anew
 */
export function planNewNumbers(draft: Draft, tables: Tables, name: string, now: ReadonlyMap<string, Row | null>): void {
  const fetched = tables.get(name);
  if (!fetched || !usesNumbers(fetched) || areNumbersInDoubt(tables, draft.state)) return;
  const moves = new Map<Table, Map<string, string>>();
  for (const entry of [...draft.memory.storedProblems(), ...draft.appended]) {
    for (const { collection, key, before, after } of entry.discarded?.reason === 'undone' ? entry.edits : []) {
      const table = tables.get(collection);
      if (before || !after || !table?.model.numbersKeys) continue;
      const holder = (table === fetched ? now : table.records.confirmed).get(key);
      const isTaken = holder
        ? !changesNothing({ before: holder, after: overlay(holder, { after }) })
        : awaitsNumbers(table);
      if (!isTaken) continue;
      moves.set(table, (moves.get(table) ?? new Map()).set(key, String(createProvisionalKey())));
    }
  }
  if (moves.size > 0) planRekey(draft, tables, (table) => moves.get(table));
}
