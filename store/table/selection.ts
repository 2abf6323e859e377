import { computed, signal, untrack } from '../../runtime/index';
import type { TableSelection } from './types';

type Rows<T> = () => readonly T[];

/** Selection is kept by id, so it survives sorting, paging and fresh copies of the rows. */
export function createSelection<T>(
  data: Rows<T>,
  matchingRows: Rows<T>,
  pageRows: Rows<T>,
  rowId: (row: T) => unknown = (row) => (row as { id?: unknown }).id ?? row,
): TableSelection<T> {
  const ids = signal<ReadonlySet<unknown>>(new Set());
  const isSelected = (row: T): boolean => ids().has(rowId(row));
  const mark = (rows: Rows<T>, selected: boolean): void =>
    untrack(() => {
      const next = new Set(ids());
      for (const row of rows()) next[selected ? 'add' : 'delete'](rowId(row));
      if (next.size !== ids().size) ids.set(next);
    });

  return {
    selectedIds: computed(() => ids()),
    selectedRows: computed(() => data().filter(isSelected)),
    pageSelection: computed(() => {
      if (!pageRows().some(isSelected)) return 'none';
      return pageRows().every(isSelected) ? 'all' : 'some';
    }),
    isSelected,
    select: (row, selected = true) => mark(() => [row], selected),
    toggleSelected: (row) => untrack(() => mark(() => [row], !isSelected(row))),
    selectPage: (selected = true) => mark(pageRows, selected),
    selectAll: (selected = true) => mark(matchingRows, selected),
    clearSelection() {
      if (ids.peek().size > 0) ids.set(new Set());
    },
  };
}
