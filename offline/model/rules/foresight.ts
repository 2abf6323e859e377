import type { Reference } from '../../../model/index';
import { keysAt } from '../../../model/internal';
import { type LocalEdit, overlay } from '../../device/edits';
import type { Entry } from '../../device/entries';
import type { Memory } from '../../device/memory';
import { isSameList } from '../../device/query';
import { holds, type Table, type Tables } from '../table';
import { type Address, withoutParent } from './sketch';

/** What happens to a record when an entry reaches the server: its own edits, and the deletions of what it refers to. */
interface Turn {
  edits: LocalEdit[];
  losses: [reference: Reference, key: string][];
}

/**
 * Shows what the queued deletions will do to other records. Nothing of it is stored: it follows from the outbox, so
 * every tab sees the same, and it ends with the entry that causes it.
 */
export class Foresight {
  /** For each record that will be deleted, the entries that do it, directly or by a cascade. */
  readonly #deletions = new Map<Table, Map<string, Entry[]>>();

  constructor(
    readonly tables: Tables,
    readonly memory: Memory,
  ) {
    for (const table of tables.values()) this.#deletions.set(table, new Map());
  }

  /** Looks again at these records or, given none, at all. */
  update(touched: Address[] | undefined): void {
    const due = touched ?? this.#startOver();
    for (const { table, key } of due) {
      if (!this.#replay(table, key)) continue;
      for (const { from, field, onDelete } of table.model.referrers) {
        if (onDelete === 'restrict') continue;
        const other = table.other(from);
        for (const child of other.candidates(field, key)) due.push({ table: other, key: child });
      }
    }
  }

  #startOver(): Address[] {
    for (const deletions of this.#deletions.values()) deletions.clear();
    return [...this.tables.values()].flatMap((table) =>
      Array.from([...table.records.queued.keys(), ...table.records.foreseen.keys()], (key) => ({ table, key })),
    );
  }

  #deletionsIn(table: Table): Map<string, Entry[]> {
    return this.#deletions.get(table) as Map<string, Entry[]>;
  }

  /** Goes through a record's future in the order of the outbox. Returns whether its deletions have changed. */
  #replay(table: Table, key: string): boolean {
    const { records, model } = table;
    const deletions = this.#deletionsIn(table);
    const exposed = model.references.filter(
      ({ to, onDelete }) => onDelete !== 'restrict' && this.#deletionsIn(table.other(to)).size > 0,
    );
    // With no server, the consequences are edits of their own.
    const edits = table.isLocal ? [] : table.editsOf(key);
    const isInvolved = deletions.has(key) || records.foreseen.has(key) || edits.some(([, { after }]) => !after);
    if (!isInvolved && exposed.length === 0) return false;

    let record = records.confirmed.get(key);
    let isAffected = false;
    const deletedBy: Entry[] = [];
    for (const [entry, turn] of this.#turnsOf(table, key, edits, exposed)) {
      record = turn.edits.reduce(overlay, record);
      let isDeleted = turn.edits.length > 0 && !record;
      for (const [reference, parent] of turn.losses) {
        if (!record || !holds(record, reference.field, parent)) continue;
        record = withoutParent(table, record, reference, parent);
        [isAffected, isDeleted] = [true, !record];
      }
      if (isDeleted) deletedBy.push(entry);
    }
    if (isAffected || records.foreseen.has(key)) records.touch(key);
    if (isAffected) records.foreseen.set(key, record);
    else records.foreseen.delete(key);
    if (isSameList(deletions.get(key) ?? [], deletedBy)) return false;
    if (deletedBy.length > 0) deletions.set(key, deletedBy);
    else deletions.delete(key);
    return true;
  }

  #turnsOf(table: Table, key: string, edits: [Entry, LocalEdit][], exposed: Reference[]): [Entry, Turn][] {
    const { placeOf } = this.memory;
    const turns = new Map<Entry, Turn>();
    const turnOf = (entry: Entry): Turn => {
      if (!turns.has(entry)) turns.set(entry, { edits: [], losses: [] });
      return turns.get(entry) as Turn;
    };
    for (const [entry, edit] of edits) turnOf(entry).edits.push(edit);
    const versions = [table.records.confirmed.get(key), ...edits.map(([, { after }]) => after)];
    for (const reference of exposed) {
      const deletions = this.#deletionsIn(table.other(reference.to));
      for (const { key: parent } of versions.flatMap((version) => keysAt(version, reference.field)))
        for (const entry of deletions.get(parent) ?? [])
          if (placeOf(entry) !== undefined) turnOf(entry).losses.push([reference, parent]);
    }
    return [...turns].sort(([a], [b]) => (placeOf(a) as number) - (placeOf(b) as number));
  }
}
