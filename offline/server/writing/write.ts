// The one road to a record: pushes, REST, server code, hooks and cascades all take it.
import { isSameRecord } from '../../../model/internal';
import { isPlainObject } from '../../../runtime/internal';
import type { Row } from '../../protocol/messages';
import { assertNoRemnant, guardFields } from '../access/fields';
import { type View, withoutFields } from '../access/view';
import { lastVersionOf } from '../audit/record-history';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import { assertWritable, type Valid, validate } from '../vet';
import { runBeforeWrite } from './before-write';
import type { Changeset } from './changeset';
import { claimsBirth, generatedFields, stamp } from './stamps';

export interface Write {
  collection: Collection;
  key: string;
  /** The whole record, or `undefined` to delete it. A user's has no hidden fields. */
  input: Row | undefined;
  /** Puts a record to the schema, in place of `validate`. */
  check?: (record: Row) => Promise<Valid>;
  /** Whether a read-only field that is missing was only left out. */
  isPartial?: boolean;
  /** Whether a record that is gone is being brought back from a device's copy. */
  revives?: boolean;
  /** Set by server code, hooks and cascades, which skip permissions. It counts the hooks that led here. */
  depth?: number;
}

export interface Written {
  /** What the schema made of the input. */
  asked?: Valid;
  /** The same after `beforeWrite`. */
  valid?: Valid;
  /** The input as the schema got it. */
  completed?: Row;
}

export async function write(changeset: Changeset, order: Write): Promise<Written> {
  const { space, ledger, now } = changeset;
  const { collection, key, input, depth } = order;
  const before = await changeset.get(collection, key);
  const view = depth === undefined && space.session ? await space.view(collection) : undefined;
  const check = order.check ?? ((record) => validate(space, collection, record, key, before));
  const uncount = ledger.counters.checkpoint();
  let [completed, asked]: [Row?, Valid?] = [];
  if (input) {
    const { birth, version } = ledger.get({ collection: collection.name, key });
    const last =
      !before && version > 0 && view && collection.fields ? await lastVersionOf(space, collection, key) : undefined;
    const earlier = before ?? (claimsBirth(input, birth) ? birth : undefined);
    const kept = before ?? (view && last && (order.revives || isCopyOf(view, last, input)) ? last : undefined);
    const remnants: string[] = [];
    const guarded = view ? guardFields(view, kept, input, order.isPartial === true, remnants) : input;
    completed = await stamp(collection, guarded, {
      counters: ledger.counters,
      now,
      user: space.session?.user,
      isTrusted: !view,
      replaces: version > 0 && order.isPartial === true,
      earlier,
    });
    asked = await check(completed).catch((error) => {
      assertNoRemnant(collection, remnants, error);
      if (!collection.beforeWrite || !view || !isAboutLocked(error, view)) throw error;
      return undefined;
    });
  }
  const wanted = asked?.record ?? completed;
  if (view) await assertWritable(space, collection, before, wanted);
  const renewed = generatedFields(collection, true).filter((field) => view || completed?.[field] !== input?.[field]);
  if ((asked || !input) && isSameRecord(withoutFields(before, renewed), withoutFields(wanted, renewed))) {
    uncount();
    return { asked, completed };
  }
  let valid = asked;
  if (collection.beforeWrite) {
    const after = await runBeforeWrite(changeset, order, [before, wanted], write);
    if (after && !(asked && isSameRecord(after, asked.record)))
      valid = await validate(space, collection, after, key, before);
  }
  if (valid && !before && collection.numbersKeys) await ledger.counters.note(collection, collection.keyField, key);
  changeset.stage(collection, key, valid, view && (asked ?? valid));
  return { asked, valid, completed };
}

/** A deleted record that is written again as it was gets back the fields that the user cannot see. */
function isCopyOf({ collection, hidden }: View, deleted: Row, input: Row): boolean {
  const toText = (record: Row): string =>
    toComparable(withoutFields(record, [...hidden, ...generatedFields(collection)]));
  return toText(deleted) === toText(input);
}

/** Whatever the order of its keys, and whether a date came as one or as text. */
function toComparable(record: Row): string {
  return JSON.stringify(record, (_, value) => {
    if (isPlainObject(value)) return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
    return typeof value === 'bigint' ? String(value) : value instanceof Set ? [...value] : value;
  });
}

/** The hook may fill in a required field that the user cannot. */
function isAboutLocked(error: unknown, { hidden, readOnly }: View): boolean {
  const isLocked = (path: string): boolean => [...hidden, ...readOnly].includes(path.replace(/\.\d+(?=\.)/g, ''));
  return error instanceof RefusedError && error.errors !== undefined && Object.keys(error.errors).every(isLocked);
}
