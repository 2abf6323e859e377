import { createScope, effect, type Signal, untrack } from '../../runtime/index';
import { deepEqual, getOwn } from '../../runtime/internal';
import type { DataTable, SortRule, TableState } from './types';

/** The signals that a table's state lives in. Each is optional. */
export interface TableBindings {
  search?: Signal<string>;
  page?: Signal<number>;
  pageSize?: Signal<number>;
  /** Keys with commas between, each after a `-` if descending. Empty is the table's first sort, and `-` is none. */
  sort?: Signal<string>;
  /** Text filters, by column. */
  filters?: Readonly<Record<string, Signal<string>>>;
}

const formatSort = (rules: readonly SortRule[]): string =>
  rules.map(({ key, direction }) => (direction === 'desc' ? `-${key}` : key)).join() || '-';

const parseSort = (text: string): SortRule[] =>
  text.split(',').map((key) => (key[0] === '-' ? { key: key.slice(1), direction: 'desc' } : { key, direction: 'asc' }));

/**
 * Keeps a table and some signals, such as those of `useQueryState`, in step both ways. At first the signals win.
 * It ends with the returned function or the caller's owner.
 * @example bindTable(table, { search: useQueryState('q', ''), page: useQueryState('page', 1) });
 */
export function bindTable<T>(table: DataTable<T>, bindings: TableBindings): () => void {
  function link<V>(
    outer: Signal<V> | undefined,
    read: (state: TableState) => V,
    toState: (value: V) => Partial<TableState>,
  ) {
    if (!outer) return;
    const readBoth = (): [V, V] => [outer(), read(table.state())];
    let last: [V, V] | undefined;
    effect(() => {
      const [outside, inside] = readBoth();
      // Only a change in the table is written out, so going Back never writes to the history.
      untrack(() => {
        if (!last || !Object.is(outside, last[0])) table.setState(toState(outside));
        else if (!Object.is(inside, last[1])) outer.set(inside);
      });
      last = readBoth();
    });
  }

  return createScope((dispose) => {
    for (const part of ['search', 'page', 'pageSize'] as const) {
      link(
        bindings[part] as Signal<string | number> | undefined,
        (state) => state[part],
        (value) => ({ [part]: value }),
      );
    }
    const firstSort = table.sortState();
    link(
      bindings.sort,
      ({ sort }) => (deepEqual(sort, firstSort) ? '' : formatSort(sort)),
      (text) => ({ sort: text ? parseSort(text) : firstSort }),
    );
    for (const [key, outer] of Object.entries(bindings.filters ?? {})) {
      link(
        outer,
        ({ filters }) => {
          const filter = getOwn(filters, key);
          return typeof filter === 'string' ? filter : '';
        },
        (text) => ({ filters: { ...table.columnFilters(), [key]: text } }),
      );
    }
    return dispose;
  });
}
