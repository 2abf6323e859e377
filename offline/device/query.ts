import { computed, HaversackError, type Live, type ReadonlySignal, toValue } from '../../runtime/index';
import { compareValues, deepEqual, getOwn, isBlank, Reads } from '../../runtime/internal';
import type { Row } from '../protocol/messages';
import { toSearchText, toSearchWords } from '../protocol/search';
import type { Collection } from './collection';
import { handOut } from './copies';
import { SortedList } from './sorted-list';

/** A field's name, with `-` in front to sort downwards. */
export type SortField<T> = (keyof T & string) | `-${keyof T & string}`;

export interface QueryOptions<T> {
  /** A test, which may read signals, or values that fields must equal. A value that is `undefined` is ignored. */
  where?: ((record: T) => unknown) | { [K in keyof T]?: Live<T[K] | undefined> };
  /** Words that must all occur in a record's text or numbers, whatever their case and accents. */
  search?: Live<string | undefined>;
  /** Fields or a comparison. Blank values go last, and the key breaks ties. */
  orderBy?: SortField<T> | readonly SortField<T>[] | ((a: T, b: T) => number);
  limit?: Live<number | undefined>;
  offset?: Live<number | undefined>;
}

interface Item {
  key: string;
  record: Row;
}

interface Index {
  options: QueryOptions<Row>;
  matches: (record: Row) => unknown;
  list: SortedList<Item>;
  /** The signals that the test and the comparison have read, for any record. */
  reads: Reads;
  clock: number;
}

/** A live query. It sorts once; after that, a change costs a search in the sorted matches. It needs no disposal. */
export function createQuery(collection: Collection, source: Live<QueryOptions<Row>>): ReadonlySignal<Row[]> {
  let kept: Index | undefined;
  return computed(
    () => {
      const options = toValue(source);
      const clock = collection.clock();
      const [offset, limit] = [readCount(options, 'offset', 0), readCount(options, 'limit', Number.POSITIVE_INFINITY)];
      const isSame = kept && deepEqual(criteriaOf(kept.options), criteriaOf(options));
      const changes = kept && isSame && !kept.reads.changed() ? collection.changesSince(kept.clock) : undefined;
      let index = changes && kept;
      // A test that throws leaves an index half updated, so none is kept until this run is through.
      kept = undefined;
      const reads = index?.reads ?? new Reads();
      try {
        reads.record(() => {
          index ??= build(collection, options, reads);
          for (const { key, before, after } of changes ?? []) {
            if (before && index.matches(before)) index.list.delete({ key, record: before });
            if (after && index.matches(after)) index.list.add({ key, record: after });
          }
        });
      } finally {
        reads.follow();
      }
      kept = { ...(index as Index), clock };
      return kept.list.slice(offset, limit).map(({ key }) => handOut(collection.seen(key) as Row, collection));
    },
    { equals: isSameList },
  );
}

function criteriaOf({ where, search, orderBy }: QueryOptions<Row>): unknown {
  return [where, search, orderBy];
}

export function readCount(
  options: Pick<QueryOptions<Row>, 'limit' | 'offset'>,
  name: 'limit' | 'offset',
  fallback: number,
): number {
  const count = toValue(options[name]) ?? fallback;
  if (count >= 0 && Math.floor(count) === count) return count;
  throw new HaversackError('offline/bad-option', `A query's ${name} must be a whole number from 0, not ${count}.`);
}

function build(collection: Collection, options: QueryOptions<Row>, reads: Reads): Index {
  const [test, words] = [toTest(options.where), toSearchWords(toValue(options.search) ?? '')];
  const matches = words.length > 0 ? (record: Row) => test(record) && hasWords(record, words) : test;
  const order = toComparison(options.orderBy);
  const items: Item[] = [];
  collection.forEach((record, key) => {
    if (matches(record)) items.push({ key, record });
  });
  const compare = (a: Item, b: Item): number => order(a.record, b.record) || compareKeys(a.key, b.key);
  return { options, matches, reads, list: new SortedList(compare, items), clock: 0 };
}

/** Records are never changed in place, so each one's text is worked out once. */
const searchTexts = /* @__PURE__ */ new WeakMap<Row, string>();

export function hasWords(record: Row, words: string[]): boolean {
  const text = searchTexts.get(record) ?? toSearchText(record);
  searchTexts.set(record, text);
  return words.every((word) => text.includes(word));
}

/** Shorter keys first, which puts numbers in order. */
export function compareKeys(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : a > b ? 1 : 0);
}

export function compareBlanksLast(a: unknown, b: unknown, direction: number): number {
  return isBlank(a) || isBlank(b) ? +isBlank(a) - +isBlank(b) : direction * compareValues(a, b);
}

export function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, at) => item === b[at]);
}

function toTest(where: QueryOptions<Row>['where'] = {}): (record: Row) => unknown {
  if (typeof where === 'function') return where;
  const wanted = Object.entries(where)
    .map(([field, value]) => [field, toValue(value)] as const)
    .filter(([, value]) => value !== undefined);
  return (record) => wanted.every(([field, value]) => deepEqual(getOwn(record, field), value));
}

function toComparison(orderBy: QueryOptions<Row>['orderBy'] = []): (a: Row, b: Row) => number {
  if (typeof orderBy === 'function') return orderBy;
  const fields = [orderBy]
    .flat()
    .map((field) => (field[0] === '-' ? ([field.slice(1), -1] as const) : ([field, 1] as const)));
  return (a, b) => {
    for (const [field, direction] of fields) {
      const order = compareBlanksLast(a[field], b[field], direction);
      if (order !== 0) return order;
    }
    return 0;
  };
}
