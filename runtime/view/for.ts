import { deepEqual } from '../data/objects';
import { computed } from '../signals/computed';
import { toValue } from '../signals/live';
import type { Live, ReadonlySignal } from '../signals/types';
import type { View } from './description';
import { list } from './list';
import { Show } from './show';

export interface ForProps<T> {
  each: Live<readonly T[] | null | undefined>;
  /** Tells rows apart: a function of the item, or the name of one of its fields. By default, the item itself. */
  key?: ((item: NoInfer<T>, index: number) => unknown) | keyof NoInfer<T>;
  /** Shown while the list is empty. */
  fallback?: View;
  children: (item: NoInfer<T>, index: ReadonlySignal<number>) => View;
}

/**
 * Shows a row for each item. A row that moves keeps its nodes and its focus. When a different item arrives under a
 * row's key, the row stays if the two are equal in content, and is otherwise made again.
 * @example <For each={sites} key="id">{(site, index) => <li>{site.name}</li>}</For>
 */
export function For<T>(props: ForProps<T>): View {
  // Never "equal", so that an array changed in place and announced through `equals: false` is looked at again.
  const items = computed(() => toValue(props.each) ?? [], { equals: false });
  const rows = list<T>({
    items,
    key: props.key,
    row: (item, index) => props.children(item(), index),
    keeps: deepEqual,
  });
  return 'fallback' in props
    ? [rows, Show({ when: () => items().length === 0, children: () => props.fallback })]
    : rows;
}
