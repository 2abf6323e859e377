// What a store's lists of conflicts, rejected, discarded and queued edits have in common.
import { leavesOf } from '../../model/internal';
import { computed, type ReadonlySignal } from '../../runtime/index';
import type { Intent, Target } from '../device/check';
import { deepCopy } from '../device/copies';
import { incrementsOf, type LocalEdit, overlay, type Sides } from '../device/edits';
import type { Entry } from '../device/entries';
import { withReceipt } from '../device/receipts';
import { alreadySettled, type Settlement, type WriteOptions, type Writer } from '../device/writer';
import type { Row } from '../protocol/messages';

/** A field or an item that an edit changes. A side is `undefined` where it is absent. */
export interface FieldChange {
  /** `path`, with dots. */
  field: string;
  /** An item goes by its `id`. One without goes by its index, with `+` in front if it is new. */
  path: string[];
  from: unknown;
  to: unknown;
}

/** An edit in one of a store's lists. */
export interface Listed<T> {
  id: string;
  key: string;
  /** The record as the person wanted it, or `undefined` for a deletion. */
  record: T | undefined;
  /** What the edit changes in that record. Empty for a deletion. */
  changes: FieldChange[];
  /** Every edit that goes with it: more than one for a transaction. */
  edits: { collection: string; key: string; before: unknown; after: unknown }[];
}

/** A write that takes an entry off its list. */
export interface Decision extends Omit<Settlement, 'id'> {
  intents?: Intent[];
  atomic?: boolean;
}

export class Desk {
  /** The entries with a problem that have an edit to this store. */
  readonly problems: ReadonlySignal<Entry[]>;

  /** @param isOpen whether the records are in memory, at the store's version. Before that, a conflict's record would seem to be deleted. */
  constructor(
    readonly target: Target,
    readonly writer: Writer,
    readonly targetOf: (collection: string) => Target,
    readonly isOpen: () => boolean,
  ) {
    this.problems = computed(() =>
      (isOpen() ? writer.replica.memory.problems() : []).filter((entry) => this.editOf(entry)),
    );
  }

  /** An entry's last edit to this store. */
  editOf({ edits }: Entry): LocalEdit | undefined {
    return edits.findLast(({ collection }) => collection === this.target.collection.name);
  }

  /** Gives an app its own copy of an entry. */
  list(entry: Entry): Listed<Row> {
    const { key, before, after } = this.editOf(entry) ?? (entry.edits.at(-1) as LocalEdit);
    const changes = (after ? leavesOf(before ?? {}, after) : []).map(({ path, base, local }) => {
      return { field: path.join('.'), path, from: base, to: local };
    });
    const edits = entry.edits.map(({ collection, key, before, after }) => ({ collection, key, before, after }));
    return deepCopy({ id: entry.id, key, record: after, changes, edits });
  }

  /** Takes an entry off its list and makes the write that `decide` gives, in one step. */
  settle(id: string, decide: (entry: Entry) => Decision): Promise<void> {
    const options: WriteOptions = {};
    const run = async (): Promise<void> => {
      this.target.assertWritable();
      const entry = this.writer.replica.memory.problems.peek().find((each) => each.id === id);
      if (!entry) throw alreadySettled();
      const { intents = [], atomic, ...settlement } = decide(entry);
      return this.writer.write(intents, Object.assign(options, { atomic, settles: { id, ...settlement } }));
    };
    return withReceipt(run(), options);
  }
}

/** Keeps a list's items the same objects for as long as their entries are. */
export function keepItems<T>(toItem: (entry: Entry) => T): (entry: Entry) => T {
  const items = new WeakMap<Entry, T>();
  return (entry) => {
    if (!items.has(entry)) items.set(entry, toItem(entry));
    return items.get(entry) as T;
  };
}

/** Makes an edit again from the record that it started from, so that it conflicts with what has changed since. */
export function fromItsBase(target: Target, key: string, edit: Sides): Intent {
  return { ...overPresent(target, key, edit), base: () => edit.before };
}

/** Makes an edit again on the record as it is now. */
export function overPresent(target: Target, key: string, edit: Sides): Intent & { key: string } {
  return {
    target,
    key,
    restore: (current) => overlay(current, edit),
    derive(current, increments) {
      increments.push(...(incrementsOf(edit) ?? []));
      return overlay(current, edit);
    },
  };
}
