import { computed } from '../runtime/index';
import { deepEqual, isPlainObject } from '../runtime/internal';
import { createBaseline } from './baseline';
import { bindWhole } from './bind';
import { build, toDefinition } from './definition';
import { announceChange, cancelChecks, createNode, write } from './node';
import type { Built, FormNode, NodeOptions } from './node-types';
import { expose } from './part';
import type { Definition, FieldConfig, FormArray, GroupOptions, PartialValues, PartOf, ValueOf } from './types';

export interface ArrayOptions<Value> extends GroupOptions<Value[]> {
  /** A value for each row to start with. None by default. */
  initial?: readonly PartialValues<Value>[];
}

type Rows = readonly Built[];

/** The ids of rows, and of the values for them, where the data has one that the form has no field for. */
export const unnamedIds: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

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

function buildArray(define: () => unknown, options: NodeOptions & { initial?: unknown }, parent: FormNode) {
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
    edit,
    value: computed(() => rows().map((row) => row.node.value())),
    baseline: () => state.confirmed().map(baselineOf),
    children: computed(() => new Map(rows().map((row, index) => [`${index}`, row.node]))),
    differs: () => (isRearranged() ? !deepEqual(node.value(), node.baseline()) : undefined),
  });

  function load(given: unknown): void {
    const values = (given ?? []) as unknown[];
    const known = deepEqual(values, node.value()) ? rows() : state.origin();
    const hasUnnamed = values.some((value) => unnamedIds.has(value as object));
    const keyOf = (row: Built): string | undefined =>
      idOf(row.node.baseline()) ?? (hasUnnamed ? unnamedIds.get(row) : undefined);
    const unmatched = new Map(known.map((row, index) => [keyOf(row) ?? index, row]));
    const loaded = values.map((value, index) => {
      const unnamed = unnamedIds.get(value as object);
      const id = idOf(value) ?? unnamed;
      const key = id && unmatched.has(id) ? id : index;
      const row = unmatched.get(key) ?? createRow();
      unmatched.delete(key);
      if (unnamed) unnamedIds.set(row, unnamed);
      row.node.load(value);
      return row;
    });
    // A row that has gone from the data stays for as long as it holds an edit.
    state.load(loaded, [...loaded, ...[...unmatched.values()].filter((row) => row.node.dirty())]);
  }

  function edit(given: unknown): void {
    const values = [...((given ?? []) as unknown[])];
    const free = new Set([...rows(), ...state.confirmed()]);
    const take = (row: Built | undefined): Built | undefined => (row && free.delete(row) ? row : undefined);
    const isSame = (value: unknown, { node: { value: own } }: Built): boolean =>
      idOf(value) ? idOf(value) === idOf(own()) : deepEqual(value, own());
    const same = values.map((value) => take([...free].find((row) => isSame(value, row))));
    state.edit(
      values.map((value, index) => {
        // In a list that is as long as it was, a row without an id that has no equal was changed in its place.
        const inPlace = values.length === rows().length && !idOf(value) ? rows()[index] : undefined;
        const known = same[index] ?? (idOf(inPlace?.node.value()) ? undefined : take(inPlace));
        const row = known ?? createRow();
        row.node[known ? 'edit' : 'load'](value);
        return row;
      }),
    );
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
    set: (values: unknown) => write(() => edit(values)),
    bind: (option?: unknown) => bindWhole(node, option),
    push: (value?: unknown) => insert(Infinity, value),
    remove(index: number) {
      rearrange((list) => list[index] && list.splice(index, 1));
    },
    move(from: number, to: number) {
      rearrange((list) => list[from] && list.splice(Math.max(to, 0), 0, ...list.splice(from, 1)));
    },
  });
}

/** With its unnamed id, so that loading it again finds the same row. */
function baselineOf(row: Built): unknown {
  const [value, id] = [row.node.baseline(), unnamedIds.get(row)];
  if (id && isPlainObject(value)) unnamedIds.set(value, id);
  return value;
}

function isSameRows(a: Rows, b: Rows): boolean {
  return a.length === b.length && a.every((row, index) => row === b[index]);
}

/** A row's `id` as text, so that it is never taken for a position. A blank or 0 is a new row's placeholder. */
export function idOf(value: unknown): string | undefined {
  const id = (value as { id?: unknown } | undefined)?.id;
  return id ? String(id) : undefined;
}
