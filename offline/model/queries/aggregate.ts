import { toTerm } from '../../../model/internal';
import { computed, type Live, type ReadonlySignal, toValue } from '../../../runtime/index';
import { deepEqual } from '../../../runtime/internal';
import { deepCopy } from '../../device/copies';
import { compareBlanksLast, compareKeys, isSameList } from '../../device/query';
import { SortedList } from '../../device/sorted-list';
import type { Row } from '../../protocol/messages';
import type { Table } from '../table';
import type { Changes } from './changes';
import { ExactSum } from './exact-sum';
import { type Field, isList, type LookUp, refuse, SEEN, toField } from './field';
import { type Filter, type FilterOptions, forEachMatch, toFilter } from './filter';
import { keepView, type View } from './view';

export interface Options extends FilterOptions {
  groupBy?: string | readonly string[];
  sum?: readonly string[];
}

interface Group {
  id: unknown;
  values: unknown[];
  count: number;
  sums: ExactSum[];
  /** What was last handed out, and whether the group has changed since. */
  row?: Row;
  isStale: boolean;
}

/** Live counts and sums. A change costs one subtraction and one addition for each record that it reaches. */
export function createAggregate(table: Table, source: Live<Options>): ReadonlySignal<Row[]> {
  const options = computed(() => toValue(source));
  const filter = computed(() => toFilter(table, options()));
  const fields = computed(() => {
    const { groupBy = [], sum = [] } = options();
    const [by, sums] = [groupBy, sum].map((names) => [names].flat().map((name) => toField(table, name)));
    for (const { name } of by as Field[])
      if (name === 'count' || name === 'sum')
        refuse(`A group has its own "${name}", so it cannot be made by that field.`);
    return { by: by as Field[], sums: sums as Field[] };
  });
  const read = keepView<Totals>(table);
  return computed(
    () => {
      const [filtering, { by, sums }] = [filter(), fields()];
      const plan = {
        criteria: [filtering.criteria, options().groupBy, options().sum],
        fields: [...filtering.fields, ...by, ...sums],
        create: () => new Totals(table, filtering, by, sums),
      };
      return read(plan, (totals) => totals.rows());
    },
    { equals: isSameList },
  );
}

class Totals implements View {
  readonly #groups = new Map<unknown, Group>();
  readonly #order: SortedList<Group>;

  constructor(
    readonly table: Table,
    readonly filter: Filter,
    readonly by: Field[],
    readonly sums: Field[],
  ) {
    // With nothing to group by there is one group, also of no records.
    if (by.length === 0) this.#groupOf({}, SEEN);
    forEachMatch(table, filter, SEEN, (record) => void this.#count(record, SEEN, 1));
    this.#order = new SortedList((a, b) => compareGroups(by, a, b), [...this.#groups.values()]);
  }

  update({ keys, before }: Changes): void {
    const changed = new Set<Group>();
    for (const [lookUp, sign] of [[before, -1] as const, [SEEN, 1] as const]) {
      for (const key of keys) {
        const record = lookUp(this.table, key);
        if (record && this.filter.matches(record, lookUp)) changed.add(this.#count(record, lookUp, sign));
      }
    }
    for (const group of this.by.length > 0 ? changed : []) {
      if (group.count === 0) {
        this.#groups.delete(group.id);
        this.#order.delete(group);
      } else if (!group.row) this.#order.add(group);
    }
  }

  rows(): Row[] {
    return this.#order.slice(0, Number.POSITIVE_INFINITY).map((group) => {
      if (group.isStale) {
        const row = {
          ...Object.fromEntries(this.by.map(({ name }, at) => [name, deepCopy(group.values[at])])),
          count: group.count,
          sum: Object.fromEntries(this.sums.map(({ name }, at) => [name, group.sums[at]?.value])),
        };
        if (!deepEqual(row, group.row)) group.row = row;
        group.isStale = false;
      }
      return group.row as Row;
    });
  }

  #count(record: Row, lookUp: LookUp, sign: number): Group {
    const group = this.#groupOf(record, lookUp);
    group.count += sign;
    group.isStale = true;
    for (let at = 0; at < this.sums.length; at++)
      addTo(group.sums[at] as ExactSum, this.sums[at]?.read(record, lookUp), sign);
    return group;
  }

  #groupOf(record: Row, lookUp: LookUp): Group {
    const { by } = this;
    const id =
      by.length === 1
        ? toId(by[0]?.read(record, lookUp))
        : JSON.stringify(by.map(({ read }) => describe(read(record, lookUp))));
    let group = this.#groups.get(id);
    if (!group) {
      const values = by.map(({ read }) => read(record, lookUp) ?? undefined);
      group = { id, values, count: 0, sums: this.sums.map(() => new ExactSum()), isStale: true };
      this.#groups.set(id, group);
    }
    return group;
  }
}

function addTo(sum: ExactSum, value: unknown, sign: number): void {
  if (typeof value === 'number') sum.add(sign * value);
  else if (typeof value === 'bigint') sum.addWhole(BigInt(sign) * value);
  else if (isList(value)) for (const item of value) addTo(sum, item, sign);
}

/** Equal for equal values. `null` counts as no value. */
function toId(value: unknown): unknown {
  return typeof value === 'object' && value !== null ? `\0${describe(value)}` : (value ?? undefined);
}

function describe(value: unknown): string {
  if (value === undefined || value === null) return '';
  return isList(value) ? JSON.stringify(Array.from(value, describe)) : `${typeof value} ${toTerm(value)}`;
}

function compareGroups(by: Field[], a: Group, b: Group): number {
  for (const [at, { rank }] of by.entries()) {
    const order = compareBlanksLast(rank(a.values[at]), rank(b.values[at]), 1);
    if (order !== 0) return order;
  }
  return compareKeys(describe(a.id), describe(b.id));
}
