import { computed, type Live, type ReadonlySignal, toValue } from '../../../runtime/index';
import { deepEqual } from '../../../runtime/internal';
import { isSameList, readCount } from '../../device/query';
import type { Row } from '../../protocol/messages';
import type { Table } from '../table';
import { refuse, toField } from './field';
import { type FilterOptions, type Parent, toFilter } from './filter';
import { Join } from './join';
import { type Order, Ranking } from './ranking';
import { keepView } from './view';

export interface Options extends FilterOptions {
  include?: readonly string[];
  orderBy?: string | readonly string[] | ((a: Row, b: Row) => number);
  limit?: Live<number | undefined>;
  offset?: Live<number | undefined>;
}

/** A live query that may follow references. A change costs a search for each row that it reaches. */
export function createModelQuery(table: Table, source: Live<Options>, parent?: Parent): ReadonlySignal<Row[]> {
  // Apart, so that a function written inside the options stays the same one when only records change.
  const options = computed(() => toValue(source));
  const order = computed(() => toOrder(table, options().orderBy));
  const filter = computed(() => toFilter(table, options(), parent));
  const read = keepView<Ranking>(table);
  let joined: { include: readonly string[]; join: Join } | undefined;
  return computed(
    () => {
      const { include = [], orderBy } = options();
      if (!Array.isArray(include)) refuse('"include" must be a list of names.');
      const offset = readCount(options(), 'offset', 0);
      const limit = readCount(options(), 'limit', Number.POSITIVE_INFINITY);
      const [filtering, ordering] = [filter(), order()];
      const plan = {
        criteria: [filtering.criteria, orderBy],
        fields: [...filtering.fields, ...ordering.by.map(({ field }) => field)],
        create: () => new Ranking(table, filtering, ordering),
      };
      if (!joined || !deepEqual(joined.include, include)) joined = { include, join: new Join(table, include) };
      const { join } = joined;
      join.refresh();
      return read(plan, (ranking) => ranking.keys(offset, limit)).map((key) => join.row(key) as Row);
    },
    { equals: isSameList },
  );
}

function toOrder(table: Table, orderBy: Options['orderBy'] = []): Order {
  if (typeof orderBy === 'function') return { by: [], compare: orderBy };
  const by = [orderBy].flat().map((name) => {
    const direction = name[0] === '-' ? -1 : 1;
    return { field: toField(table, direction < 0 ? name.slice(1) : name, true), direction };
  });
  return { by };
}
