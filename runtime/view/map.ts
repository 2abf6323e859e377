import { toValue } from '../signals/live';
import type { Live, ReadonlySignal } from '../signals/types';
import type { Block, View } from './description';
import { list } from './list';

type Items<T> = Live<readonly T[] | null | undefined>;
type Key<T> = ((item: T, index: number) => unknown) | keyof T;
type Row<I> = (item: I, index: ReadonlySignal<number>) => View;

/**
 * Shows a row for each item, as `For` does, but hands over the item as a signal: a row stays as long as its key
 * does, and follows the items that arrive under it. In a fixed array, an item's fields can also be read directly.
 * @example map(sites, 'id', (site) => el('li')(() => site().name))
 */
export function map<T>(items: readonly T[], row: Row<ReadonlySignal<T> & (T extends object ? T : unknown)>): Block;
export function map<T>(items: Items<T>, row: Row<ReadonlySignal<T>>): Block;
export function map<T>(items: Items<T>, key: Key<T> | undefined, row: Row<ReadonlySignal<T>>): Block;
export function map<T>(items: Items<T>, second?: Key<T> | Row<never>, third?: Row<never>): Block {
  const key = third && (second as Key<T> | undefined);
  const row = (third ?? second) as Row<ReadonlySignal<T>>;
  return list<T>({
    items: () => toValue(items) ?? [],
    key,
    row: typeof items === 'function' ? row : (item, index) => row(withFields(item), index),
  });
}

function withFields<T>(signal: ReadonlySignal<T>): ReadonlySignal<T> {
  const item = signal.peek();
  if (typeof item !== 'object' || item === null) return signal;
  const read = (): T => item;
  return new Proxy(read as ReadonlySignal<T>, {
    get(_, name) {
      const value: unknown = name === 'peek' ? read : Reflect.get(item, name);
      return typeof value === 'function' && !Object.hasOwn(item, name) ? value.bind(item) : value;
    },
    has: (_, name) => name === 'peek' || name in item,
    ownKeys: () => Object.keys(item),
    getOwnPropertyDescriptor: (_, name) =>
      Object.hasOwn(item, name) ? { value: Reflect.get(item, name), enumerable: true, configurable: true } : undefined,
  });
}
