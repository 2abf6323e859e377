import { type Live, toValue } from '../../../runtime/index';
import { deepEqual } from '../../../runtime/internal';
import { hasWords } from '../../device/query';
import type { Row } from '../../protocol/messages';
import { toSearchWords } from '../../protocol/search';
import type { Table } from '../table';
import { type Field, isList, type LookUp, toField } from './field';

export interface FilterOptions {
  where?: ((record: Row) => unknown) | Row;
  search?: Live<string | undefined>;
}

/** Records that refer to `key` in any of these fields. */
export interface Parent {
  table: Table;
  fields: string[];
  key: Live<unknown>;
}

export interface Filter {
  /** Equal for filters that take the same records. */
  criteria: unknown;
  /** What it reads. */
  fields: Field[];
  matches(record: Row, lookUp: LookUp): unknown;
  /** The only records that can match, where an index says so. */
  candidates?(): Iterable<string>;
}

type Test = Filter['matches'];

/** It reads the signals in the options, and follows the keys that may yet be replaced. */
export function toFilter(table: Table, { where = {}, search }: FilterOptions, parent?: Parent): Filter {
  const wanted = Object.entries(typeof where === 'function' ? {} : where).flatMap(([name, live]) => {
    const [field, value] = [toField(table, name, true), toValue(live)];
    if (value === undefined) return [];
    const key = field.keysOf && isKey(value) ? currentKey(field.keysOf, value) : undefined;
    return { field, key, value: key ?? value };
  });
  const words = toSearchWords(toValue(search) ?? '');
  const tests = wanted.map(({ field, key, value }) =>
    key === undefined ? hasValue(field, value) : hasKey(field, key),
  );
  if (typeof where === 'function') tests.push((record) => where(record));
  if (words.length > 0) tests.push((record) => hasWords(record, words));

  const indexed = wanted.find(({ field, key }) => key !== undefined && !field.link);
  let candidates: Filter['candidates'] =
    indexed &&
    (() => {
      const [{ name }, key] = [indexed.field, indexed.key as string];
      return name === table.model.keyField ? [key] : table.candidates(name, key);
    });
  const given = parent && toValue(parent.key);
  const parentKey = parent && isKey(given) ? currentKey(parent.table, given) : '';
  if (parent) {
    const ways = parentKey ? parent.fields.map((name) => hasKey(toField(table, name), parentKey)) : [];
    tests.unshift((record, lookUp) => ways.some((test) => test(record, lookUp)));
    candidates = () => new Set(parent.fields.flatMap((name) => [...table.candidates(name, parentKey)]));
  }
  return {
    criteria: [
      typeof where === 'function' ? where : wanted.map(({ field, value }) => [field.name, value]),
      words,
      parentKey,
    ],
    fields: wanted.map(({ field }) => field),
    matches: tests.reduce<Test | undefined>((all, test) => (all ? both(all, test) : test), undefined) ?? (() => true),
    candidates,
  };
}

/** Calls `visit` with every record that a filter takes. */
export function forEachMatch(
  table: Table,
  { matches, candidates }: Filter,
  lookUp: LookUp,
  visit: (record: Row, key: string) => void,
): void {
  const test = (record: Row | undefined, key: string): void => {
    if (record && matches(record, lookUp)) visit(record, key);
  };
  if (candidates) for (const key of candidates()) test(lookUp(table, key), key);
  else table.records.forEach(test);
}

function both(first: Test, second: Test): Test {
  return (record, lookUp) => first(record, lookUp) && second(record, lookUp);
}

function isKey(value: unknown): value is string | number {
  return typeof value === 'number' || (typeof value === 'string' && value !== '');
}

function currentKey(table: Table, given: string | number): string {
  const key = table.keyOf(String(given));
  table.records.recordWatchers.follow(key);
  return key;
}

function hasKey({ read }: Field, key: string): Test {
  return (record, lookUp) => {
    const held = read(record, lookUp);
    return isList(held) ? [...held].some((each) => String(each) === key) : isKey(held) && String(held) === key;
  };
}

/** A list has a value if one of its items is that value. */
function hasValue({ read }: Field, value: unknown): Test {
  const isPlain = typeof value !== 'object' && !Number.isNaN(value);
  return (record, lookUp) => {
    const held = read(record, lookUp);
    if (isPlain && typeof held !== 'object') return held === value;
    return deepEqual(held, value) || (isList(held) && [...held].some((item) => deepEqual(item, value)));
  };
}
