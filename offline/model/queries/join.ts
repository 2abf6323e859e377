import type { Reference } from '../../../model/index';
import { keysAt, mapField, shapeOfField, toTerm } from '../../../model/internal';
import { isPlainObject, setOwn } from '../../../runtime/internal';
import { handOut } from '../../device/copies';
import { compareKeys, isSameList } from '../../device/query';
import type { Row } from '../../protocol/messages';
import { holds, type Table } from '../table';
import { isList, refuse } from './field';

/** A reference to follow, or a collection whose records refer here. */
interface Branch {
  name: string;
  join: Join;
  /** For children, the references by which they lead here. */
  back?: readonly Reference[];
  /** The rows that hold each of its records, or would if it were there. */
  holders: Map<string, Set<string>>;
}

/** The references from one collection to this one. */
export function referencesFrom({ model }: Table, collection: string): Reference[] {
  return model.referrers.filter(({ from }) => from === collection);
}

/** Makes a collection's rows with what they include. A row stays the same object until it or a part of it changes. */
export class Join {
  readonly #branches: Branch[] = [];
  /** The rows that are known to be up to date. */
  readonly #current = new Map<string, Row>();
  readonly #made = new WeakMap<Row, { row: Row; parts: unknown[] }>();
  #clock: number;

  constructor(
    readonly table: Table,
    include: readonly string[],
  ) {
    this.#clock = table.records.clock.peek();
    const { references, referrers, schema } = table.model;
    const children = referrers.map(({ from }) => from).filter((name) => !shapeOfField(schema, name));
    const names = [...new Set([...references.map(({ field }) => field), ...children])];
    const isUnder = (path: string, name: string): boolean => `${path}.`.startsWith(`${name}.`);
    for (const path of include) {
      if (names.some((name) => isUnder(path, name))) continue;
      const choice = names.length > 0 ? `It can include ${names.join(', ')}.` : 'It has no references either way.';
      refuse(`"${table.name}" cannot include "${path}". ${choice}`);
    }
    for (const name of names) {
      const paths = include.filter((path) => isUnder(path, name));
      if (paths.length === 0) continue;
      const to = references.find(({ field }) => field === name)?.to;
      const inner = paths.filter((path) => path !== name).map((path) => path.slice(name.length + 1));
      const back = to ? undefined : referencesFrom(table, name);
      this.#branches.push({ name, join: new Join(table.other(to ?? name), inner), back, holders: new Map() });
    }
  }

  /**
   * Catches up, and makes the running computed depend on what is included. Returns the keys of the rows that may have
   * changed, or `undefined` if any may have.
   */
  refresh(): Set<string> | undefined {
    const { records } = this.table;
    const changes = records.changesSince(this.#clock);
    this.#clock = records.clock();
    let stale = changes && new Set(changes.map(({ key }) => key));
    for (const { join, back = [], holders } of this.#branches) {
      const changed = join.refresh();
      if (!changed) stale = undefined;
      for (const key of changed ?? []) {
        for (const holder of holders.get(key) ?? []) stale?.add(holder);
        holders.delete(key);
        for (const { field } of back)
          for (const parent of keysAt(join.table.records.seen(key), field)) stale?.add(parent.key);
      }
    }
    if (stale) for (const key of stale) this.#current.delete(key);
    else this.#current.clear();
    return stale;
  }

  row(key: string): Row | undefined {
    const known = this.#current.get(key);
    if (known) return known;
    const { records } = this.table;
    const record = records.seen(key);
    const copy = record && handOut(record, records);
    if (!copy || this.#branches.length === 0) return copy;
    const parts: unknown[] = [];
    let row = { ...copy };
    for (const branch of this.#branches) {
      const take = (other: string): Row | undefined => {
        branch.holders.set(other, (branch.holders.get(other) ?? new Set<string>()).add(key));
        const part = branch.join.row(other);
        parts.push(part);
        return part;
      };
      if (branch.back) setOwn<unknown>(row, branch.name, childrenOf(branch.join.table, branch.back, key).map(take));
      else row = include(row, branch.name, take);
      parts.push(branch);
    }
    const made = this.#made.get(copy);
    if (made && isSameList(made.parts, parts)) row = made.row;
    else this.#made.set(copy, { row, parts });
    this.#current.set(key, row);
    return row;
  }
}

function childrenOf(table: Table, references: readonly Reference[], parent: string): string[] {
  const keys = references.flatMap(({ field }) =>
    [...table.candidates(field, parent)].filter((key) => holds(table.records.seen(key), field, parent)),
  );
  return [...new Set(keys)].sort(compareKeys);
}

/** A key whose record is not on the device becomes `undefined`, and keeps its place. */
function include(row: Row, field: string, take: (key: string) => Row | undefined): Row {
  const swap = (held: unknown): unknown => {
    if (isList(held)) return Array.from(held, swap);
    return held === undefined || held === null ? held : take(toTerm(held));
  };
  const path = field.split('.');
  const name = path.pop() as string;
  const swapIn = (outer: unknown): unknown => {
    if (Array.isArray(outer)) return outer.map(swapIn);
    return isPlainObject(outer) && Object.hasOwn(outer, name) ? { ...outer, [name]: swap(outer[name]) } : outer;
  };
  return mapField(row, path, swapIn);
}
