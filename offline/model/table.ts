import type { CollectionModel, Model } from '../../model/index';
import { isProvisionalKey, keysAt } from '../../model/internal';
import type { Collection } from '../device/collection';
import type { LocalEdit } from '../device/edits';
import type { Entry } from '../device/entries';
import type { Replica } from '../device/replica';
import type { Row } from '../protocol/messages';
import { ValueIndex } from './value-index';

export type Tables = ReadonlyMap<string, Table>;

export function createTables(model: Model, replica: Replica): Tables {
  const tables = new Map<string, Table>();
  for (const [name, collection] of model.collections) tables.set(name, new Table(collection, tables, replica));
  return tables;
}

export function holds(record: Row | undefined, field: string, term: string): boolean {
  return keysAt(record, field).some(({ key }) => key === term);
}

/** A model's collection with its records in memory, and the indexes that have been asked for so far. */
export class Table {
  readonly name: string;
  readonly records: Collection;
  readonly #indexes = new Map<string, { index: ValueIndex; limit: number }>();

  constructor(
    readonly model: CollectionModel,
    readonly tables: Tables,
    readonly replica: Replica,
  ) {
    this.name = model.name;
    this.records = replica.memory.collection(model.name);
  }

  /** Whether no server has a say in it. */
  get isLocal(): boolean {
    return this.replica.state.peek().collections.get(this.name)?.remote === null;
  }

  /** The names by which the user's scope goes through a reference. */
  get scopedBy(): readonly string[] {
    return this.replica.state.peek().collections.get(this.name)?.scopedBy ?? [];
  }

  other(name: string): Table {
    return this.tables.get(name) as Table;
  }

  /** The table that gives this one's keys. */
  get keyTable(): Table {
    return this.other(this.model.keysFrom);
  }

  /** The key that a record has by now. */
  keyOf(key: string): string {
    const { aliases } = this.keyTable.records;
    return (aliases.size > 0 && aliases.get(key)) || key;
  }

  isProvisional(key: unknown): boolean {
    return this.keyTable.model.numbersKeys && isProvisionalKey(key);
  }

  /** A record's queued edits, each with its entry. */
  editsOf(key: string): [Entry, LocalEdit][] {
    const entries = [...new Set(this.records.queued.get(key))];
    return entries.flatMap((entry) =>
      (this.replica.memory.placeOf(entry) === undefined ? [] : editsIn(entry, this.name, key)).map(
        (edit): [Entry, LocalEdit] => [entry, edit],
      ),
    );
  }

  /** The keys of the records that may have a value in a field: as confirmed, after any queued edit, or as seen. */
  candidates(field: string, term: string): ReadonlySet<string> {
    return (this.#indexes.get(field)?.index ?? this.#build(field)).get(term);
  }

  /** Keeps the indexes in step with these records or, given none, with all. */
  reindex(keys: readonly string[] | undefined): void {
    for (const [field, { index, limit }] of this.#indexes) {
      for (const key of keys ?? []) this.#addVersions(index, key);
      // One that is mostly out of date is built again when it is next needed.
      if (!keys || index.size > limit) this.#indexes.delete(field);
    }
  }

  #build(field: string): ValueIndex {
    const { records } = this;
    const index = new ValueIndex(field);
    records.confirmed.forEach((record, key) => void index.add(key, record));
    records.forEach((record, key) => {
      if (record !== records.confirmed.get(key)) index.add(key, record);
    });
    for (const key of records.queued.keys()) this.#addVersions(index, key);
    this.#indexes.set(field, { index, limit: 2 * index.size + 1000 });
    return index;
  }

  #addVersions(index: ValueIndex, key: string): void {
    index.add(key, this.records.confirmed.get(key));
    index.add(key, this.records.seen(key));
    for (const [, { after }] of this.editsOf(key)) index.add(key, after);
  }
}

const editsByKey = /* @__PURE__ */ new WeakMap<LocalEdit[], Map<string, LocalEdit[]>>();

/** A transaction may have thousands of edits, and is asked about each of its records. */
function editsIn({ edits }: Entry, collection: string, key: string): LocalEdit[] {
  if (edits.length > 8 && !editsByKey.has(edits)) {
    const groups = new Map<string, LocalEdit[]>();
    for (const edit of edits) if (!groups.get(edit.key)?.push(edit)) groups.set(edit.key, [edit]);
    editsByKey.set(edits, groups);
  }
  return (editsByKey.get(edits)?.get(key) ?? edits).filter(
    (edit) => edit.key === key && edit.collection === collection,
  );
}
