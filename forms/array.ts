import { computed } from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { createBaseline } from './baseline';
import { build, toDefinition } from './definition';
import { announceChange, cancelChecks, createNode, type FormNode, write } from './node';
import { type Built, expose } from './part';
import type { Definition, FieldConfig, FormArray, GroupOptions, PartialValues, PartOf, ValueOf } from './types';

export interface ArrayOptions<Value> extends GroupOptions<Value[]> {
  /** A value for each row to start with. None by default. */
  initial?: readonly PartialValues<Value>[];
}

type Rows = readonly Built[];

/**
 * Defines a list of rows, each a field, a group or another array.
 * @example const tags = defineFormArray(() => ({ initial: '' }), { initial: ['urgent'] });
 */
export function defineFormArray<T>(
  row: () => FieldConfig<T> | Definition<T>,
  options: NoInfer<ArrayOptions<ValueOf<PartOf<T>>>> = {},
): Definition<FormArray<PartOf<T>>> {
  return toDefinition((parent) => buildArray(row, options, parent));
}

function buildArray(define: () => unknown, options: GroupOptions<never> & { initial?: unknown }, parent: FormNode) {
  let attached: Rows = [];
  const state = createBaseline<Rows>(attached, isSameRows, (edited) => {
    const kept = new Set(state.current());
    for (const row of attached) if (!kept.has(row)) cancelChecks(row.node);
    attached = state.current();
    announceChange(node, edited);
  });
  const rows = state.current;
  const isRearranged = computed(() => !isSameRows(rows(), state.confirmed()));
  const createRow = (): Built => build(define(), node, 'A row');
  const node: FormNode = createNode(parent, options, {
    state,
    createRow,
    load,
    value: computed(() => rows().map((row) => row.node.value())),
    baseline: () => state.confirmed().map((row) => row.node.baseline()),
    children: computed(() => new Map(rows().map((row, index) => [`${index}`, row.node]))),
    differs: () => (isRearranged() ? !deepEqual(node.value(), node.baseline()) : undefined),
  });

  function load(given: unknown): void {
    const values = (given ?? []) as unknown[];
    const known = deepEqual(values, node.value()) ? rows() : state.origin();
    const unmatched = new Map(known.map((row, index) => [idOf(row.node.baseline()) ?? index, row]));
    const loaded = values.map((value, index) => {
      const id = idOf(value);
      const key = id && unmatched.has(id) ? id : index;
      const row = unmatched.get(key) ?? createRow();
      unmatched.delete(key);
      row.node.load(value);
      return row;
    });
    // A row that has gone from the data stays for as long as it holds an edit.
    state.load(loaded, [...loaded, ...[...unmatched.values()].filter((row) => row.node.dirty())]);
  }

  function rearrange<R>(change: (list: Built[]) => R): R {
    return write(() => {
      const list = [...rows()];
      const result = change(list);
      state.edit(list);
      return result;
    });
  }

  function insert(index: number, value?: unknown): unknown {
    return rearrange((list) => {
      const row = createRow();
      if (value !== undefined) row.node.load(value);
      list.splice(index, 0, row);
      return row.part;
    });
  }

  load(options.initial);
  return expose(node, {
    items: computed(() => rows().map((row) => row.part)),
    values: node.value,
    insert,
    push: (value?: unknown) => insert(Infinity, value),
    remove(index: number) {
      rearrange((list) => list[index] && list.splice(index, 1));
    },
    move(from: number, to: number) {
      rearrange((list) => list[from] && list.splice(Math.max(to, 0), 0, ...list.splice(from, 1)));
    },
  });
}

function isSameRows(a: Rows, b: Rows): boolean {
  return a.length === b.length && a.every((row, index) => row === b[index]);
}

/** A row's `id` as text, so that it is never taken for a position. A blank or 0 is a new row's placeholder. */
export function idOf(value: unknown): string | undefined {
  const id = (value as { id?: unknown } | undefined)?.id;
  return id ? String(id) : undefined;
}
