import { batch, computed, HaversackError, signal } from '../../runtime/index';
import { deepEqual, isPlainObject } from '../../runtime/internal';
import { isBlankCell } from './ranks';
import type { ColumnFilter, TableColumn, TableState } from './types';

function isEmptyFilter(filter: ColumnFilter | undefined): boolean {
  if (isPlainObject(filter)) return isBlankCell(filter.min) && isBlankCell(filter.max);
  return Array.isArray(filter) ? filter.length === 0 : isBlankCell(filter);
}

/** A table's state. It may come from a URL, so `set` drops or corrects what does not fit the columns. */
export function createState<T>(columns: ReadonlyMap<string, TableColumn<T>>, initialPageSize: number) {
  if (!(initialPageSize >= 1)) {
    throw new HaversackError('table/page-size', `A page holds at least 1 row, but pageSize is ${initialPageSize}.`);
  }
  const search = signal('');
  const filters = signal<TableState['filters']>({}, { equals: deepEqual });
  const sort = signal<TableState['sort']>([], { equals: deepEqual });
  const page = signal(1);
  const pageSize = signal(Math.floor(initialPageSize));

  const set = (next: Partial<TableState>): void =>
    batch(() => {
      if (next.search !== undefined) search.set(next.search);
      if (next.page !== undefined) page.set(Math.max(1, Math.floor(next.page) || 1));
      if (next.pageSize !== undefined && next.pageSize >= 1) pageSize.set(Math.floor(next.pageSize));
      if (next.filters) {
        const entries = Object.entries(next.filters);
        filters.set(
          Object.fromEntries(entries.filter(([key, each]) => columns.get(key)?.filterable && !isEmptyFilter(each))),
        );
      }
      if (next.sort) {
        sort.set(
          next.sort.filter(
            ({ key }, at, rules) => columns.get(key)?.sortable && rules.findIndex((rule) => rule.key === key) === at,
          ),
        );
      }
    });

  const all = computed(
    (): TableState => ({ search: search(), filters: filters(), sort: sort(), page: page(), pageSize: pageSize() }),
  );
  return { search, filters, sort, page, pageSize, all, set };
}

export type State = ReturnType<typeof createState>;
