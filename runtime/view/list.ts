import { createRoot, onCleanup } from '../ownership/owner';
import { effect } from '../signals/effect';
import { untrack } from '../signals/evaluate';
import { signal } from '../signals/signal';
import type { ReadonlySignal, Signal } from '../signals/types';
import type { Adapter } from './adapter';
import { Block, type View } from './description';
import { longestRise } from './longest-rise';
import { eachNode, firstNode, type Part, place, removePart } from './parts';
import { orRemove, render } from './render';

interface Row<T, N> {
  key: unknown;
  item: Signal<T>;
  index: Signal<number>;
  /** Never empty, so that it can be placed against. */
  part: Part<N>;
  dispose?: () => void;
  /** While matching: the next row with the same key. */
  twin?: Row<T, N>;
}

export interface ListSource<T> {
  items: () => readonly T[];
  /** A function of the item or the name of a field. By default, the item is its own key. */
  key?: ((item: T, index: number) => unknown) | keyof T;
  row: (item: ReadonlySignal<T>, index: ReadonlySignal<number>) => View;
  /** Whether a row may stay when another item arrives under its key. If not, it is made again. */
  keeps?: (shown: T, next: T) => boolean;
}

/** The keyed reconciler. A row lives as long as its key is in the list, and as few rows as possible are moved. */
export function list<T>(source: ListSource<T>): Block {
  return new Block((adapter, parent, before) => renderList(adapter, source, parent, before));
}

function renderList<T, N extends object>(adapter: Adapter<N>, source: ListSource<T>, parent: N, before?: N): Part<N> {
  const { key } = source;
  const keyOf = typeof key === 'function' ? key : (item: T) => (key === undefined ? item : item[key]);
  const marker = place(adapter, adapter.createText(''), parent, before);
  const parts: Part<N>[] = [[], marker];
  let rows: Row<T, N>[] = [];
  let failures: unknown[] = [];

  function createRow(key: unknown, item: T, index: number, anchor: N): Row<T, N> {
    const row: Row<T, N> = { key, item: signal(item), index: signal(index), part: [] };
    try {
      // A root, so that it outlives this run of the list's effect; made under it, so that the list updates first.
      createRoot((dispose) => {
        row.dispose = dispose;
        row.part = render(adapter, source.row(row.item, row.index), parent, anchor);
      });
    } catch (error) {
      // The other rows go on. No key equals the row itself, so the next change tries this one again.
      failures.push(error);
      row.key = row;
    }
    if (!firstNode(row.part)) row.part = place(adapter, adapter.createText(''), parent, anchor);
    return row;
  }

  function removeRow(row: Row<T, N>): void {
    row.dispose?.();
    removePart(adapter, row.part);
  }

  /** Gives each item the row that it may keep, and removes the rows that are left over. */
  function match(items: readonly T[], keys: unknown[]): (Row<T, N> | undefined)[] {
    const kept = new Array<Row<T, N> | undefined>(items.length);
    let start = 0;
    for (; start < keys.length && start < rows.length && rows[start]?.key === keys[start]; start++) {
      kept[start] = rows[start];
    }
    const unmatched = new Map<unknown, Row<T, N> | undefined>();
    for (const row of rows.slice(start).reverse()) {
      row.twin = unmatched.get(row.key);
      unmatched.set(row.key, row);
    }
    for (let i = start; i < keys.length; i++) {
      const row = unmatched.get(keys[i]);
      if (!row) continue;
      unmatched.set(keys[i], row.twin);
      row.twin = undefined;
      kept[i] = row;
    }
    for (let row of unmatched.values()) for (; row; row = row.twin) removeRow(row);
    kept.forEach((row, i) => {
      if (!row || !source.keeps || source.keeps(row.item(), items[i] as T)) return;
      removeRow(row);
      kept[i] = undefined;
    });
    return kept;
  }

  function update(items: readonly T[], keys: unknown[]): void {
    const kept = match(items, keys);
    const staying = longestRise(kept.map((row) => row?.index()));
    rows = keys.map((key, i) => {
      let row = kept[i];
      if (staying.at(-1) === i) staying.pop();
      else {
        const next = kept[staying.at(-1) ?? -1];
        const anchor = next ? (firstNode(next.part) as N) : marker;
        if (row) eachNode(row.part, (node) => adapter.moveBefore(node, anchor));
        else row = createRow(key, items[i] as T, i, anchor);
      }
      row?.item.set(items[i] as T);
      row?.index.set(i);
      return row as Row<T, N>;
    });
    parts[0] = rows.map((row) => row.part);
  }

  onCleanup(() => {
    for (const row of rows) row.dispose?.();
  });
  return orRemove(adapter, parts, () =>
    effect(() => {
      const items = source.items();
      const keys = Array.from(items, keyOf);
      failures = [];
      untrack(() => update(items, keys));
      if (failures.length > 0) throw failures[0];
    }),
  );
}
