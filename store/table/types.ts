import type { Live, ReadonlySignal } from '../../runtime/index';

export type SortDirection = 'asc' | 'desc';

export interface SortRule {
  readonly key: string;
  readonly direction: SortDirection;
}

export interface Column<T> {
  /** Names the column and, without an `accessor`, the property that it shows. */
  key: (keyof T & string) | (string & {});
  /** The key by default. */
  header?: string;
  /** `true` by default. */
  sortable?: boolean;
  /** Whether search and column filters apply. `true` by default. */
  filterable?: boolean;
  /** Whether the column starts hidden. */
  hidden?: boolean;
  /** Gives a row's value in this column. */
  accessor?: (row: T) => unknown;
  /** Orders two rows, ascending. It replaces the built-in order, including that of blanks. */
  compare?: (a: T, b: T) => number;
}

/** A column with its defaults filled in. */
export interface TableColumn<T> extends Required<Omit<Column<T>, 'compare' | 'hidden'>>, Pick<Column<T>, 'compare'> {}

/** Text that the cell contains, a list of values of which it is one, or inclusive bounds. It is data, so it can be sent. */
export type ColumnFilter = string | readonly unknown[] | { readonly min?: unknown; readonly max?: unknown };

/** What decides the rows on show. */
export interface TableState {
  readonly search: string;
  readonly filters: Readonly<Record<string, ColumnFilter>>;
  readonly sort: readonly SortRule[];
  /** Counted from 1. */
  readonly page: number;
  /** `Infinity` for a single page. */
  readonly pageSize: number;
}

export interface DataTableOptions<T> {
  /** The rows. `undefined` counts as none. */
  data: Live<readonly T[] | undefined>;
  columns: readonly Column<NoInfer<T>>[];
  /** All rows are on one page by default. */
  pageSize?: number;
  initialSort?: SortRule | readonly SortRule[];
  /** The language whose alphabet orders text. The user's by default. */
  locale?: string;
  /** Identifies a row for selection. By default its `id`, or else the row itself. */
  rowId?: (row: NoInfer<T>) => unknown;
  /** Takes `data` for the page that `query()` describes, out of `total` matching rows. */
  server?: { total: Live<number | undefined> };
}

export interface TableSelection<T> {
  /** The ids of the selected rows, including those that are not in `data` now. */
  readonly selectedIds: ReadonlySignal<ReadonlySet<unknown>>;
  /** The selected rows that are in `data`, in its order. */
  readonly selectedRows: ReadonlySignal<readonly T[]>;
  /** How much of this page is selected, as a header's checkbox shows. */
  readonly pageSelection: ReadonlySignal<'none' | 'some' | 'all'>;
  isSelected(row: T): boolean;
  select(row: T, selected?: boolean): void;
  toggleSelected(row: T): void;
  selectPage(selected?: boolean): void;
  /** Selects the matching rows of every page. */
  selectAll(selected?: boolean): void;
  clearSelection(): void;
}

/** No action subscribes its caller, and each can be passed around alone. */
export interface DataTable<T> extends TableSelection<T> {
  /** The rows of this page. */
  readonly rows: ReadonlySignal<readonly T[]>;
  /** The matching rows of every page, in order. */
  readonly matchingRows: ReadonlySignal<readonly T[]>;
  /** How many rows match. */
  readonly totalRows: ReadonlySignal<number>;
  /** Always from 1 to `totalPages()`, once a server's total is known. */
  readonly page: ReadonlySignal<number>;
  readonly pageSize: ReadonlySignal<number>;
  /** At least 1. */
  readonly totalPages: ReadonlySignal<number>;
  /** The sort's rules, the most significant first. */
  readonly sortState: ReadonlySignal<readonly SortRule[]>;
  readonly filterText: ReadonlySignal<string>;
  readonly columnFilters: ReadonlySignal<TableState['filters']>;
  readonly columns: readonly TableColumn<T>[];
  readonly visibleColumns: ReadonlySignal<readonly TableColumn<T>[]>;
  /** What has been asked for. Its page may be one that does not exist yet. */
  readonly state: ReadonlySignal<TableState>;
  /** What to ask a server for: the state, with a page that exists. */
  readonly query: ReadonlySignal<TableState>;
  /** Sets parts of the state at once, with no return to the first page. */
  setState(state: Partial<TableState>): void;
  /** Searches the visible columns for every word of `text`. A new text returns to the first page. */
  filter(text: string): void;
  /** Sets or, without `filter`, removes a column's filter. A change returns to the first page. */
  filterColumn(key: Column<T>['key'], filter?: ColumnFilter): void;
  /** Removes the search and the column filters. */
  clearFilters(): void;
  /** Sorts by this column alone, and stays on the page. */
  sort(key: Column<T>['key'], direction?: SortDirection): void;
  /** Cycles through ascending, descending and unsorted, from the first page. `multi` keeps the other columns' rules. */
  toggleSort(key: Column<T>['key'], options?: { multi?: boolean }): void;
  goToPage(page: number): void;
  nextPage(): void;
  prevPage(): void;
  /** Keeps the page's first row on show. */
  setPageSize(size: number): void;
  /** Shows or hides a column; without `visible`, whichever it is not. */
  toggleColumn(key: Column<T>['key'], visible?: boolean): void;
}
