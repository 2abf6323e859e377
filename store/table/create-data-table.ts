import { batch, computed, effect, onMount, signal, toValue, untrack } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { resolveColumns } from './columns';
import { createMatchingRows } from './matching-rows';
import { createSelection } from './selection';
import { createState } from './state';
import type { DataTable, DataTableOptions, SortRule, TableState } from './types';

const act = (fn: () => void): void => batch(() => untrack(fn));

/**
 * Sorts, searches, pages and selects rows. It draws nothing.
 * @example
 * const table = createDataTable({ data: people, columns: [{ key: 'name' }, { key: 'born' }], pageSize: 20 });
 * table.sort('born', 'desc');
 * table.rows();
 */
export function createDataTable<T>(options: DataTableOptions<T>): DataTable<T> {
  const { server, initialSort = [] } = options;
  const byKey = resolveColumns<T>(options.columns);
  const columns = [...byKey.values()];
  const state = createState(byKey, options.pageSize ?? Infinity);
  state.set({ sort: [initialSort].flat() });

  const hidden = signal<readonly string[]>(options.columns.filter((each) => each.hidden).map((each) => each.key));
  const visibleColumns = computed(() => columns.filter(({ key }) => !hidden().includes(key)));

  // Never equal, so that a source which announces an array changed in place is believed.
  const data = computed(() => toValue(options.data) ?? [], { equals: false });
  const matchingRows = server ? data : createMatchingRows(data, columns, visibleColumns, state, options.locale);

  // A server's total stands while the next one loads.
  let lastTotal: number | undefined;
  const total = computed(() => {
    lastTotal = server ? (toValue(server.total) ?? lastTotal) : matchingRows().length;
    return lastTotal;
  });
  const pagesFor = (count = 0): number => Math.max(1, Math.ceil(count / state.pageSize()));
  const pageWithin = (count: number | undefined): number =>
    count === undefined ? state.page() : Math.min(state.page(), pagesFor(count));
  const totalPages = computed(() => pagesFor(total()));
  const page = computed(() => pageWithin(total()));
  const offset = (): number => (page() > 1 ? (page() - 1) * state.pageSize() : 0);
  const rows = server ? data : computed(() => matchingRows().slice(offset(), offset() + state.pageSize()));

  // The total comes from the request that `query` describes, so `query` must be readable before that request exists.
  const serverTotal = signal<number>();
  if (server) onMount(() => effect(() => serverTotal.set(total())));
  const query = computed((): TableState => ({ ...state.all(), page: server ? pageWithin(serverTotal()) : page() }), {
    equals: deepEqual,
  });

  const restart = (next: Partial<TableState>): void =>
    act(() => {
      const before = state.all();
      state.set(next);
      if (!deepEqual(before, state.all())) state.page.set(1);
    });
  // With no rows yet, the page is remembered for when they come.
  const goToPage = (next: number): void =>
    act(() => state.set({ page: total() ? Math.min(next, totalPages()) : next }));
  const step = (by: number): void => act(() => state.set({ page: Math.min(page() + by, totalPages()) }));

  return {
    ...createSelection(data, matchingRows, rows, options.rowId),
    rows,
    matchingRows,
    totalRows: computed(() => total() ?? 0),
    page,
    pageSize: computed(() => state.pageSize()),
    totalPages,
    sortState: computed(() => state.sort()),
    filterText: computed(() => state.search()),
    columnFilters: computed(() => state.filters()),
    columns,
    visibleColumns,
    state: state.all,
    query,
    setState: state.set,
    filter: (search) => restart({ search }),
    filterColumn: (key, filter = '') => restart({ filters: { ...state.filters.peek(), [key]: filter } }),
    clearFilters: () => restart({ search: '', filters: {} }),
    sort(key, direction = 'asc') {
      if (byKey.get(key)?.sortable) state.set({ sort: [{ key, direction }] });
    },
    toggleSort(key, { multi = false } = {}) {
      if (!byKey.get(key)?.sortable) return;
      const rules = state.sort.peek().filter((rule) => multi || rule.key === key);
      const present = rules.find((rule) => rule.key === key);
      const next: SortRule[] = present?.direction === 'desc' ? [] : [{ key, direction: present ? 'desc' : 'asc' }];
      restart({ sort: present ? rules.flatMap((rule) => (rule === present ? next : rule)) : [...rules, ...next] });
    },
    goToPage,
    nextPage: () => step(1),
    prevPage: () => step(-1),
    setPageSize: (size) =>
      act(() => {
        const first = offset();
        state.set({ pageSize: size });
        state.set({ page: first / state.pageSize() + 1 });
      }),
    toggleColumn(key, visible = hidden.peek().includes(key)) {
      if (visible !== hidden.peek().includes(key)) return;
      hidden.update((keys) => (visible ? keys.filter((each) => each !== key) : [...keys, key]));
    },
  };
}
