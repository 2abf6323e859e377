import type { Reference } from '../../../model/index';
import { shapeOfField, withoutKeys } from '../../../model/internal';
import type { Row } from '../../protocol/messages';
import { holds, type Table } from '../table';
import { ValueIndex } from '../value-index';

export interface Address {
  table: Table;
  key: string;
}

/** What a deletion does to another record. */
export interface Consequence extends Address {
  before: Row;
  after: Row | undefined;
}

/** What the deletion of `key` makes of a record that refers to it, unless that is restricted. */
export function withoutParent(table: Table, record: Row, reference: Reference, key: string): Row | undefined {
  if (reference.onDelete === 'cascade') return undefined;
  const { absent } = shapeOfField(table.model.schema, reference.field) || {};
  return withoutKeys(record, reference, (each) => each === key, absent?.value === null ? null : undefined);
}

/** The records as they would be after some changes, which are not made. */
export class Sketch {
  readonly #changed = new Map<Table, { records: Map<string, Row | undefined>; indexes: Map<string, ValueIndex> }>();

  constructor(readonly base: (table: Table, key: string) => Row | undefined) {}

  get(table: Table, key: string): Row | undefined {
    const records = this.#changed.get(table)?.records;
    return records?.has(key) ? records.get(key) : this.base(table, key);
  }

  set(table: Table, key: string, record: Row | undefined): void {
    const changed = this.#changed.get(table) ?? { records: new Map(), indexes: new Map<string, ValueIndex>() };
    this.#changed.set(table, changed);
    changed.records.set(key, record);
    for (const index of changed.indexes.values()) index.add(key, record);
  }

  /** The keys of the records that may have a value in a field, in sets that may overlap. */
  candidates(table: Table, field: string, term: string): ReadonlySet<string>[] {
    const changed = this.#changed.get(table);
    if (!changed) return [table.candidates(field, term)];
    let index = changed.indexes.get(field);
    if (!index) {
      index = new ValueIndex(field);
      for (const [key, record] of changed.records) index.add(key, record);
      changed.indexes.set(field, index);
    }
    return [table.candidates(field, term), index.get(term)];
  }

  /** The keys of the records that refer to a record through one reference. */
  *referrers({ table, key }: Address, { from, field }: Reference): Generator<string> {
    const other = table.other(from);
    for (const keys of this.candidates(other, field, key))
      for (const each of keys) if (holds(this.get(other, each), field, key)) yield each;
  }

  /** Makes the cascades and the unsettings that follow from deletions. */
  follow(deleted: readonly Address[]): Consequence[] {
    const consequences: Consequence[] = [];
    const gone = [...deleted];
    for (const parent of gone) {
      for (const reference of parent.table.model.referrers) {
        if (reference.onDelete === 'restrict') continue;
        const table = parent.table.other(reference.from);
        for (const key of this.referrers(parent, reference)) {
          const before = this.get(table, key) as Row;
          const after = withoutParent(table, before, reference, parent.key);
          this.set(table, key, after);
          consequences.push({ table, key, before, after });
          if (!after) gone.push({ table, key });
        }
      }
    }
    return consequences;
  }
}
