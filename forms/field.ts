import { computed, signal, writable } from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { type Baseline, createBaseline } from './baseline';
import { bindControl } from './bind';
import { announceChange, createNode, write } from './node';
import type { Built, Entry, FormNode } from './node-types';
import { expose } from './part';
import type { FieldConfig } from './types';

function isSameEntry(a: Entry, b: Entry): boolean {
  return a.error === b.error && deepEqual(a.value, b.value);
}

/**
 * Makes a field: a leaf of the form, whose value is edited and compared as a whole.
 * @param derived takes the place of its state, where the value follows from others
 */
export function buildField(config: FieldConfig<unknown>, parent: FormNode, derived?: Partial<Baseline<Entry>>): Built {
  const own = createBaseline<Entry>({ value: config.initial, isGiven: true }, isSameEntry, (edited) =>
    announceChange(node, edited),
  );
  const state = { ...own, ...derived };
  const value = computed(() => state.current().value);
  const awaited = signal<{ entry: Entry; ended: Promise<void> } | undefined>(undefined);
  const children = new Map<string, FormNode>();
  const node = createNode(parent, config, {
    value,
    state,
    children: () => children,
    baseline: () => state.confirmed().value,
    load: (next) => state.load({ value: next, isGiven: true }),
    // Number('abc') and an empty input's valueAsNumber give NaN, which means no number.
    edit: (next) => state.edit({ value: Number.isNaN(next) ? undefined : next }),
    settle() {
      const entry = state.current();
      if (entry.settled) state.edit({ value: entry.value, type: entry.type });
    },
    differs: () => !isSameEntry(state.current(), state.confirmed()),
    unreadable: computed(() => state.current().error),
    pending: computed(() => (awaited()?.entry === state.current() ? awaited()?.ended : undefined)),
  });
  return expose(node, {
    value: writable(value, (next) => write(() => node.edit(next))),
    setPending(first: unknown, final: PromiseLike<unknown>) {
      const entry = { value: first };
      const end = (last: unknown): void =>
        write(() => {
          if (state.current() === entry) state.edit({ value: last });
          if (awaited()?.entry === entry) awaited.set(undefined);
        });
      write(() => {
        awaited.set({ entry, ended: Promise.resolve(final).then(end, () => end(first)) });
        state.edit(entry);
      });
    },
    bind: (option?: unknown) => bindControl(node, config, state, option),
  });
}
