import { HaversackError } from '../../runtime/index';
import type { Column, TableColumn } from './types';

/** The columns by key, in order, with their defaults filled in. */
export function resolveColumns<T>(columns: readonly Column<T>[]): Map<string, TableColumn<T>> {
  const resolved = new Map<string, TableColumn<T>>();
  for (const { key, header = key, sortable = true, filterable = true, accessor, compare } of columns) {
    if (resolved.has(key)) {
      throw new HaversackError('table/duplicate-column', `Two columns have the key "${key}". Rename one.`);
    }
    const read = accessor ?? ((row: T) => row[key as keyof T]);
    resolved.set(key, { key, header, sortable, filterable, accessor: read, compare });
  }
  return resolved;
}
