export { defineStore } from './define-store';
export { type DevtoolsOptions, devtools } from './devtools';
export type { PersistOptions, StoreStorage } from './persist';
export { clearStores } from './registry';
export { bindTable, type TableBindings } from './table/bind-table';
export { createDataTable } from './table/create-data-table';
export type {
  Column,
  ColumnFilter,
  DataTable,
  DataTableOptions,
  SortDirection,
  SortRule,
  TableColumn,
  TableState,
} from './table/types';
export type {
  ActionListener,
  PluginContext,
  StateSignals,
  Store,
  StoreMethods,
  StoreOptions,
  StorePlugin,
} from './types';
