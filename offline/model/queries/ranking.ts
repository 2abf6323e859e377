import { compareValues } from '../../../runtime/internal';
import { compareBlanksLast, compareKeys } from '../../device/query';
import { SortedList } from '../../device/sorted-list';
import type { Row } from '../../protocol/messages';
import type { Table } from '../table';
import type { Changes } from './changes';
import { type Field, SEEN } from './field';
import { type Filter, forEachMatch } from './filter';
import { sortedIndexOf } from './sorted-index';
import type { View } from './view';

export interface Order {
  by: { field: Field; direction: number }[];
  compare?: (a: Row, b: Row) => number;
}

interface Item {
  key: string;
  record: Row;
  /** What it is sorted by. */
  values: unknown[];
}

/** A query's first matches, in order. It holds twice as many as are asked for, and more each time that it runs short. */
export class Ranking implements View {
  #list: SortedList<Item> | undefined;
  #items = new Map<string, Item>();
  #capacity = 8;
  /** Every match up to this one is held. With none, all are. */
  #bound: Item | undefined;

  constructor(
    readonly table: Table,
    readonly filter: Filter,
    readonly order: Order,
  ) {}

  update({ keys }: Changes): void {
    for (const key of keys) {
      const [old, record] = [this.#items.get(key), SEEN(this.table, key)];
      if (old) this.#list?.delete(old);
      this.#items.delete(key);
      if (!record || !this.filter.matches(record, SEEN)) continue;
      const item = this.#toItem(key, record);
      if (this.#bound && this.#compare(item, this.#bound) > 0) continue;
      this.#list?.add(item);
      this.#items.set(key, item);
    }
  }

  keys(offset: number, limit: number): string[] {
    if (!this.#list || (this.#bound && this.#items.size < offset + limit)) {
      this.#capacity = 2 * Math.max(this.#capacity, offset + limit);
      this.#bound = undefined;
      const items = this.#findByIndex() ?? this.#findByScan();
      this.#list = new SortedList(this.#compare, items);
      this.#items = new Map(items.map((item) => [item.key, item]));
    }
    return this.#list.slice(offset, limit).map(({ key }) => key);
  }

  #findByScan(): Item[] {
    const items: Item[] = [];
    forEachMatch(this.table, this.filter, SEEN, (record, key) => {
      const item = this.#toItem(key, record);
      if (this.#bound && this.#compare(item, this.#bound) > 0) return;
      if (items.push(item) === 2 * this.#capacity) this.#cut(items);
    });
    return items;
  }

  /** Gives nothing if no index helps, or if the matches go on among the blank values, which an index leaves out. */
  #findByIndex(): Item[] | undefined {
    const [first] = this.order.by;
    const isWorthIt = !this.filter.candidates && this.#capacity < this.table.records.confirmed.size;
    if (!first || !isWorthIt) return undefined;
    const items: Item[] = [];
    const isFull = sortedIndexOf(first.field)?.some(first.direction, (key, value) => {
      if (items.length >= this.#capacity && compareValues(value, items.at(-1)?.values[0]) !== 0) return true;
      const record = SEEN(this.table, key) as Row;
      if (this.filter.matches(record, SEEN)) items.push(this.#toItem(key, record));
      return false;
    });
    return isFull ? this.#cut(items) : undefined;
  }

  #cut(items: Item[]): Item[] {
    items.sort(this.#compare).length = this.#capacity;
    this.#bound = items.at(-1);
    return items;
  }

  #toItem(key: string, record: Row): Item {
    return { key, record, values: this.order.by.map(({ field }) => field.rank(field.read(record, SEEN))) };
  }

  #compare = (a: Item, b: Item): number => {
    const { by, compare } = this.order;
    for (let at = 0; at < by.length; at++) {
      const order = compareBlanksLast(a.values[at], b.values[at], by[at]?.direction as number);
      if (order !== 0) return order;
    }
    return compare?.(a.record, b.record) || compareKeys(a.key, b.key);
  };
}
