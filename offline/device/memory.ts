import { batch, type Signal, signal, untrack } from '../../runtime/index';
import { Collection } from './collection';
import { addressOf, type LocalEdit } from './edits';
import { type Entry, partsOf } from './entries';
import type { Rules } from './rules';

/** Places of entries that are not stored yet start here, after every stored row. */
const STAGED = 2 ** 40;
/** Orders the entries within a row, which holds fewer than 2,048. */
const WITHIN_ROW = 2 ** -11;

interface Position {
  /** The key of the entry's row, once it is stored. */
  row: number | undefined;
  place: number;
}

/** One tab's picture of a database: the outbox, and the collections with its entries laid over them. */
export class Memory {
  /** The stored rows of the outbox. Read them in order through `stored`. */
  readonly rows = new Map<number, Entry[]>();
  /** Entries that are seen but not stored yet, oldest first. */
  readonly staged = new Set<Entry>();
  /** Counts the changes to the outbox. */
  readonly clock: Signal<number> = signal(0);
  /** Conflicts, rejected and discarded entries, less those that are being settled. */
  readonly problems: Signal<readonly Entry[]> = signal<readonly Entry[]>([]);
  /** The stored records that cannot be shown yet, by address. */
  readonly arrivals = new Map<string, Entry>();
  /** Those of the models that are open. */
  readonly rules = new Set<Rules>();
  readonly #collections = new Map<string, Collection>();
  readonly #places = new Map<Entry, Position>();
  readonly #problems = new Set<Entry>();
  readonly #settling = new Set<string>();
  #problemsChanged = false;
  #changes = 0;
  #stagedCount = 0;
  #lastRow = 0;

  collection(name: string): Collection {
    const collection = this.#collections.get(name) ?? new Collection(name);
    this.#collections.set(name, collection);
    return collection;
  }

  /** Makes changes and announces them as one batch. */
  change(apply: () => void): void {
    try {
      batch(() =>
        untrack(() => {
          apply();
          for (const rules of this.rules) rules.foresee();
          for (const collection of this.#collections.values()) collection.publish(this.placeOf);
          if (this.#problemsChanged)
            this.problems.set(this.storedProblems().filter(({ id }) => !this.#settling.has(id)));
          this.#problemsChanged = false;
          this.clock.set(this.#changes);
        }),
      );
    } catch (error) {
      // An effect that fails must not keep an edit from being stored or sent.
      console.error(error);
    }
  }

  /** The stored entries, oldest first, without the arrivals. */
  *stored(): Generator<Entry> {
    for (const key of [...this.rows.keys()].sort((a, b) => a - b))
      for (const entry of this.rows.get(key) as Entry[]) if (entry.problem !== 'arriving') yield entry;
  }

  storedProblems(): Entry[] {
    const placeOf = (entry: Entry): number => this.#places.get(entry)?.place as number;
    return [...this.#problems].sort((a, b) => placeOf(a) - placeOf(b));
  }

  /** An entry's place in the outbox, or nothing once it has left. */
  placeOf = (entry: Entry): number | undefined => this.#places.get(entry)?.place;

  rowOf(entry: Entry): number | undefined {
    return this.#places.get(entry)?.row;
  }

  stage(entry: Entry): void {
    this.staged.add(entry);
    this.#add(entry, undefined, STAGED + this.#stagedCount++, true);
  }

  unstage(entry: Entry): void {
    if (this.staged.delete(entry)) this.#remove(entry);
  }

  /** Swaps the edits of a staged entry, which keeps its place. */
  restage(entry: Entry, edits: Entry['edits']): void {
    const place = this.#places.get(entry)?.place as number;
    this.#remove(entry);
    entry.edits = edits;
    this.#add(entry, undefined, place, false);
  }

  /** Notes that staged entries are now a stored row. Nothing that is seen changes. */
  markStored(row: number, entries: Entry[]): void {
    this.rows.set(row, entries);
    this.#lastRow = Math.max(this.#lastRow, row);
    entries.forEach((entry, index) => {
      const position = this.#places.get(entry) as Position;
      position.row = row;
      position.place = placeIn(row, index);
      this.staged.delete(entry);
    });
  }

  addRow(row: number, entries: Entry[]): void {
    const isLast = row > this.#lastRow && this.staged.size === 0;
    this.rows.set(row, entries);
    this.#lastRow = Math.max(this.#lastRow, row);
    entries.forEach((entry, index) => void this.#add(entry, row, placeIn(row, index), isLast));
  }

  removeRow(row: number): void {
    for (const entry of this.rows.get(row) ?? []) this.#remove(entry);
    this.rows.delete(row);
  }

  /** Forgets everything, as after a wipe. */
  clear(): void {
    for (const row of this.rows.keys()) this.removeRow(row);
    for (const collection of this.#collections.values()) collection.clear();
  }

  /** Hides a problem while its settlement is being stored, or shows it again. */
  setSettling(id: string, settling: boolean): void {
    if (settling) this.#settling.add(id);
    else this.#settling.delete(id);
    this.#problemsChanged = true;
  }

  #add(entry: Entry, row: number | undefined, place: number, isLast: boolean): void {
    this.#changes++;
    this.#places.set(entry, { row, place });
    if (entry.problem === 'arriving') this.arrivals.set(addressOf(entry.edits[0] as LocalEdit), entry);
    else if (entry.problem) {
      this.#problems.add(entry);
      this.#problemsChanged = true;
    } else
      for (const edit of entry.edits) this.collection(edit.collection).enqueue(entry, edit, countOf(entry), isLast);
  }

  #remove(entry: Entry): void {
    this.#changes++;
    this.#places.delete(entry);
    if (entry.problem === 'arriving') this.arrivals.delete(addressOf(entry.edits[0] as LocalEdit));
    else if (this.#problems.delete(entry)) this.#problemsChanged = true;
    else for (const edit of entry.edits) this.collection(edit.collection).dequeue(edit, countOf(entry));
  }
}

/** How many writes each edit of an entry stands for. */
function countOf(entry: Entry): number {
  return entry.folds ? partsOf(entry).length : 1;
}

/** A row's key keeps its whole part through rewrites, and no two rows share that. */
function placeIn(row: number, index: number): number {
  return Math.floor(row) + index * WITHIN_ROW;
}
