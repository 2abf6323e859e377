import { computed, writable } from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { createBaseline } from './baseline';
import { bindControl, type Entry } from './bind';
import { announceChange, createNode, type FormNode, write } from './node';
import { type Built, expose } from './part';
import type { FieldConfig } from './types';

function isSameEntry(a: Entry, b: Entry): boolean {
  return a.error === b.error && deepEqual(a.value, b.value);
}

/** Makes a field: a leaf of the form, whose value is edited and compared as a whole. */
export function buildField(config: FieldConfig<unknown>, parent: FormNode): Built {
  const state = createBaseline<Entry>({ value: config.initial }, isSameEntry, (edited) => announceChange(node, edited));
  const value = computed(() => state.current().value);
  const children = new Map<string, FormNode>();
  const node = createNode(parent, config, {
    value,
    state,
    children: () => children,
    baseline: () => state.confirmed().value,
    load: (next) => state.load({ value: next }),
    differs: () => !isSameEntry(state.current(), state.confirmed()),
    unreadable: computed(() => state.current().error),
  });
  const edit = (entry: Entry): void => write(() => state.edit(entry));
  return expose(node, {
    // Number('abc') and an empty input's valueAsNumber give NaN, which means no number.
    value: writable(value, (next) => edit({ value: Number.isNaN(next) ? undefined : next })),
    bind: (option?: unknown) => bindControl(node, config, state.current, edit, option),
  });
}
