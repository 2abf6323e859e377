import { createRoot, onCleanup } from '../ownership/owner';
import { effect } from '../signals/effect';
import { untrack } from '../signals/evaluate';
import { signal } from '../signals/signal';
import type { ReadonlySignal, Signal } from '../signals/types';
import type { Adapter } from './adapter';
import { Block, type View } from './description';
import { longestRise } from './longest-rise';
import { eachNode, firstNode, type Part, place, removePart, removeUpTo } from './parts';
import { orRemove, render } from './render';

interface Row<T, N> {
  key: unknown;
  item: Signal<T>;
  index: Signal<number>;
  /** What the two signals hold. */
  value: T;
  position: number;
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
  const keyOf = typeof key === 'function' ? key : (item: T) => item[key as keyof T];
  const marker = place(adapter, adapter.createText(''), parent, before);
  const parts: Part<N>[] = [[], marker];
  let rows: Row<T, N>[] = [];
  let failures: unknown[] = [];

  function createRow(key: unknown, item: T, index: number, anchor: N): Row<T, N> {
    const row: Row<T, N> = {
      key,
      item: signal(item),
      index: signal(index),
      value: item,
      position: index,
      part: [],
      dispose: undefined,
      twin: undefined,
    };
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
    const kept = new Array<Row<T, N> | undefined>(keys.length);
    const unmatched = new Map<unknown, Row<T, N> | undefined>();
    const shift = keys.length - rows.length;
    let found = 0;
    // Most rows are still as far from the start, or from the end, as they were.
    for (let i = rows.length; i-- > 0; ) {
      const row = rows[i] as Row<T, N>;
      const at = keys[i] === row.key && i < keys.length && !kept[i] ? i : i + shift;
      if (at >= 0 && keys[at] === row.key && !kept[at]) {
        kept[at] = row;
        found++;
      } else {
        row.twin = unmatched.get(row.key);
        unmatched.set(row.key, row);
      }
    }
    for (let i = 0; found < keys.length && unmatched.size > 0 && i < keys.length; i++) {
      const row = kept[i] ? undefined : unmatched.get(keys[i]);
      if (!row) continue;
      unmatched.set(keys[i], row.twin);
      row.twin = undefined;
      kept[i] = row;
      found++;
    }
    if (found === 0) removeAll();
    else for (let row of unmatched.values()) for (; row; row = row.twin) removeRow(row);
    for (let i = 0; source.keeps && i < keys.length; i++) {
      const row = kept[i];
      if (!row || row.value === items[i] || source.keeps(row.value, items[i] as T)) continue;
      removeRow(row);
      kept[i] = undefined;
    }
    return kept;
  }

  function removeAll(): void {
    for (const row of rows) row.dispose?.();
    removeUpTo(adapter, parts[0] as Part<N>, marker);
  }

  function update(items: readonly T[], keys: unknown[]): void {
    const kept = match(items, keys);
    const staying = longestRise(kept.map((row) => row?.position));
    const shown: Part<N>[] = [];
    for (let i = 0, next = staying.pop(); i < keys.length; i++) {
      const item = items[i] as T;
      let row = kept[i];
      if (next === i) next = staying.pop();
      else {
        const anchor = next === undefined ? marker : (firstNode(kept[next]?.part) as N);
        if (row) eachNode(row.part, (node) => adapter.moveBefore(node, anchor));
        else row = kept[i] = createRow(keys[i], item, i, anchor);
      }
      shown.push(follow(row as Row<T, N>, item, i).part);
    }
    rows = kept as Row<T, N>[];
    parts[0] = shown;
  }

  onCleanup(() => {
    for (const row of rows) row.dispose?.();
  });
  return orRemove(adapter, parts, () =>
    effect(() => {
      const items = source.items();
      const keys = key === undefined ? [...items] : Array.from(items, keyOf);
      failures = [];
      untrack(() => update(items, keys));
      if (failures.length > 0) throw failures[0];
    }),
  );
}

function follow<T, N>(row: Row<T, N>, value: T, position: number): Row<T, N> {
  if (row.value !== value) row.item.set(value);
  if (row.position !== position) row.index.set(position);
  row.value = value;
  row.position = position;
  return row;
}
