import { compareValues, isBlank } from '../../../runtime/internal';
import { compareKeys } from '../../device/query';
import { SortedList } from '../../device/sorted-list';
import type { Row } from '../../protocol/messages';
import type { Table } from '../table';
import type { Field } from './field';

const STRIDE = 256;

interface Item {
  key: string;
  value: unknown;
}

const indexes = /* @__PURE__ */ new WeakMap<Table, Map<string, SortedIndex>>();

/** The index of a field that the model lists in `indexes`. All queries share it. */
export function sortedIndexOf(field: Field): SortedIndex | undefined {
  const { table, name } = field;
  if (field.link || !table.model.indexes.includes(name)) return undefined;
  const known = indexes.get(table) ?? new Map<string, SortedIndex>();
  indexes.set(table, known);
  if (!known.has(name)) known.set(name, new SortedIndex(field));
  return known.get(name);
}

/** The records that have a value in a field, in its order. It catches up when it is read, so a write pays nothing. */
export class SortedIndex {
  #list: SortedList<Item> | undefined;
  #size = 0;
  #clock = 0;

  constructor(readonly field: Field) {}

  /** Visits the records upwards or downwards until `visit` returns true, and returns whether it has. */
  some(direction: number, visit: (key: string, value: unknown) => boolean): boolean {
    const list = this.#catchUp();
    for (let done = 0; done < this.#size; done += STRIDE) {
      const count = Math.min(STRIDE, this.#size - done);
      const items = direction > 0 ? list.slice(done, count) : list.slice(this.#size - done - count, count).reverse();
      if (items.some(({ key, value }) => visit(key, value))) return true;
    }
    return false;
  }

  #catchUp(): SortedList<Item> {
    const { records } = this.field.table;
    const changes = this.#list && records.changesSince(this.#clock);
    this.#clock = records.clock.peek();
    if (!this.#list || !changes) {
      const items: Item[] = [];
      records.forEach((record, key) => {
        const item = this.#toItem(key, record);
        if (item) items.push(item);
      });
      this.#size = items.length;
      this.#list = new SortedList((a, b) => compareValues(a.value, b.value) || compareKeys(a.key, b.key), items);
    }
    for (const { key, before, after } of changes ?? []) {
      const [old, fresh] = [this.#toItem(key, before), this.#toItem(key, after)];
      if (old?.value === fresh?.value) continue;
      if (old) this.#list.delete(old);
      if (fresh) this.#list.add(fresh);
      this.#size += Number(fresh !== undefined) - Number(old !== undefined);
    }
    return this.#list;
  }

  #toItem(key: string, record: Row | undefined): Item | undefined {
    const value = record && this.field.rank(this.field.own(record));
    return isBlank(value) ? undefined : { key, value };
  }
}
