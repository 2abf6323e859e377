// The keys of new records.
import {
  applyChanges,
  isProvisionalKey,
  mapValues,
  shapeOfField,
  toFieldValue,
  valueAt,
} from '../../../model/internal';
import { getOwn, isPlainObject } from '../../../runtime/internal';
import { createKey } from '../../model/keys';
import { createId, toKey } from '../../protocol/ids';
import type { Edit, Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import { RefusedError } from '../errors';
import type { Valid } from '../vet';
import type { Changeset } from './changeset';
import type { Write } from './write';

type Key = string | number;

/** Spares `count` new records a query each. */
export async function expectNewKeys({ ledger }: Changeset, collection: Collection, count: number): Promise<void> {
  if (!collection.numbersKeys || count < 2) return;
  const last = await ledger.counters.last(collection, collection.keyField);
  await ledger.load(
    Array.from({ length: count }, (_, at) => ({ collection: collection.name, key: String(last + 1 + at) })),
  );
}

async function nextKey(changeset: Changeset, collection: Collection): Promise<Key> {
  const { ledger } = changeset;
  for (;;) {
    const number = await ledger.counters.next(collection, collection.keyField);
    const address = { collection: collection.name, key: String(number) };
    // A process that does not count may have used it.
    await ledger.load([address]);
    if (ledger.get(address).version === 0) return toFieldValue(collection, collection.keyField, number) as Key;
  }
}

/**
 * The write for a record that comes with no address. Its key is the one that it has, the one that its schema makes of
 * it, the next number or, with `makesText`, random text.
 */
export async function addressNew(
  changeset: Changeset,
  collection: Collection,
  input: Row,
  check: (record: Row, key?: string) => Promise<Valid>,
  makesText: boolean,
): Promise<Write> {
  const { keyField, schema } = collection;
  const toWrite = (value: unknown, valid?: Valid): Write => {
    const key = toKey(value) as string;
    const record = valid ? input : { ...input, [keyField]: value };
    return {
      collection,
      key,
      input: record,
      isPartial: true,
      check: async (given) => (valid && given === input ? valid : check(given, key)),
    };
  };
  const given = isPlainObject(input) ? (getOwn(input, keyField) ?? undefined) : undefined;
  try {
    const valid = await check(input);
    // A record that is checked again must not draw another default for its key.
    return toWrite(valid.record[keyField], collection.generated.size > 0 || collection.fields ? undefined : valid);
  } catch (error) {
    // The rules may yet supply what is missing. If not, the write itself reports it.
    if (!(error instanceof RefusedError) || !isPlainObject(input)) throw error;
    if (given === undefined && collection.numbersKeys) return toWrite(await nextKey(changeset, collection));
    if (given === undefined && makesText && collection.keysFrom === collection.name)
      return toWrite(makeText(collection));
    const read = await (shapeOfField(schema, keyField) || undefined)?.schema?.['~standard'].validate(given);
    const value = read && !read.issues ? read.value : given;
    if (!collection.isModelled || toKey(value) === undefined) throw error;
    return toWrite(value);
  }
}

function makeText(collection: Collection): Key {
  try {
    return createKey(collection);
  } catch {
    // The schema then says what is wrong with it.
    return createId();
  }
}

/** The keys that one mutation's new records get in place of the sender's own, and the references that follow them. */
export class NewKeys {
  readonly #given = new Map<string, Map<string, Key>>();

  constructor(readonly changeset: Changeset) {}

  /** @param isRestoring whether the record is one that the server once had */
  async assign(collection: Collection, key: string, isRestoring = false): Promise<void> {
    const { name, keyField, numbersKeys, generated, isModelled } = collection;
    if (!numbersKeys || !isModelled || this.get(name, key) !== undefined) return;
    const isMadeUp = isProvisionalKey(key) || Number(key) < 0 || (generated.has(keyField) && !isRestoring);
    if (!isMadeUp) return;
    const { ledger } = this.changeset;
    await ledger.load([{ collection: name, key }]);
    if (ledger.get({ collection: name, key }).version > 0) return;
    this.#given.set(name, (this.#given.get(name) ?? new Map()).set(key, await nextKey(this.changeset, collection)));
  }

  get(collection: string, key: string): Key | undefined {
    return this.#given.get(this.changeset.space.collection(collection).keysFrom)?.get(key);
  }

  inRecord({ name, keyField, references }: Collection, record: Row): Row {
    const swap = (result: Row, field: string, to: string): Row =>
      mapValues(result, field.split('.'), (value) => {
        const key = this.get(to, toKey(value) ?? '');
        return key === undefined ? value : typeof value === 'string' ? String(key) : Number(key);
      });
    if (this.#given.size === 0) return record;
    // A key that is also a reference is swapped once.
    const others = references.filter(({ field }) => field !== keyField);
    return others.reduce((result, { field, to }) => swap(result, field, to), swap(record, keyField, name));
  }

  inEdit(collection: Collection, edit: Edit): Edit {
    if (this.#given.size === 0) return edit;
    const key = String(this.get(edit.collection, edit.key) ?? edit.key);
    if (edit.op === 'delete') return { ...edit, key, record: this.inRecord(collection, edit.record) };
    // An item goes by its id in an increment's path, and that id may be a reference.
    const idOf = (part: string): string =>
      collection.references.reduce(
        (id, { field, to }) => String((field.endsWith('.id') && this.get(to, id)) || id),
        part,
      );
    const increments = edit.increments?.map(({ path, by }) => ({ path: path.map(idOf), by }));
    if (edit.op === 'create') return { ...edit, key, increments, record: this.inRecord(collection, edit.record) };
    const changes = edit.changes.map((change) => {
      const swap = (side: 'from' | 'to'): unknown =>
        valueAt(this.inRecord(collection, applyChanges({}, [change], side)), change.path);
      return { path: change.path, from: swap('from'), to: swap('to') };
    });
    return { ...edit, key, increments, changes };
  }
}
