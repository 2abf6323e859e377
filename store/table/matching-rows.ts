import { computed, type ReadonlySignal } from '../../runtime/index';
import { fold } from '../../runtime/internal';
import { type Compare, comparerFor, isBlankCell, type Ranks, rankNumbers, rankValues, sortByRanks } from './ranks';
import type { State } from './state';
import type { ColumnFilter, TableColumn } from './types';

type RowTest = (row: number) => boolean;

/** What is worked out about a column: on first need, and then once for each change of the data. */
interface ColumnIndex {
  values(): readonly unknown[];
  texts(): readonly string[];
  ranks(): Ranks;
}

/** A run of equal values shares one text, which spares the garbage collector on grouped data. */
function foldAll(values: readonly unknown[]): string[] {
  let text = '';
  return values.map((value, row) => {
    if (row === 0 || value !== values[row - 1]) text = fold(value);
    return text;
  });
}

function indexColumn<T>(data: () => readonly T[], column: TableColumn<T>, compare: Compare): ColumnIndex {
  const values = computed(() => data().map((row) => column.accessor(row)));
  return {
    values,
    texts: computed(() => foldAll(values())),
    ranks: computed(() =>
      column.compare ? rankValues(data(), column.compare) : (rankNumbers(values()) ?? rankValues(values(), compare)),
    ),
  };
}

function containing(text: string, indexes: ColumnIndex[]): RowTest {
  const columns = indexes.map((index) => index.texts());
  return (row) => {
    for (const texts of columns) if ((texts[row] as string).includes(text)) return true;
    return false;
  };
}

function passing(filter: ColumnFilter, index: ColumnIndex, compare: Compare): RowTest {
  if (typeof filter === 'string') return containing(fold(filter).trim(), [index]);
  const values = index.values();
  if (Array.isArray(filter)) {
    const identify = (value: unknown): unknown => (value instanceof Date ? value.getTime() : value);
    const allowed = new Set(filter.map(identify));
    return (row) => allowed.has(identify(values[row]));
  }
  const { min, max } = filter as { min?: unknown; max?: unknown };
  const [noMin, noMax] = [isBlankCell(min), isBlankCell(max)];
  return (row) => {
    const value = values[row];
    return !isBlankCell(value) && (noMin || compare(value, min) >= 0) && (noMax || compare(value, max) <= 0);
  };
}

/** The rows that pass the search and filters, in order. The two are apart, so that typing never sorts again. */
export function createMatchingRows<T>(
  data: () => readonly T[],
  columns: readonly TableColumn<T>[],
  visibleColumns: () => readonly TableColumn<T>[],
  state: State,
  locale: string | undefined,
): ReadonlySignal<readonly T[]> {
  const compare = comparerFor(locale);
  const indexes = new Map<string, ColumnIndex>(columns.map((each) => [each.key, indexColumn(data, each, compare)]));
  const indexOf = (key: string): ColumnIndex => indexes.get(key) as ColumnIndex;

  const order = computed(() =>
    state.sort().reduceRight<Uint32Array>(
      (rows, { key, direction }) => sortByRanks(rows, indexOf(key).ranks(), direction === 'desc'),
      new Uint32Array(data().length).map((_, row) => row),
    ),
  );

  const tests = computed(() => {
    const searched = (): ColumnIndex[] =>
      visibleColumns().flatMap((each) => (each.filterable ? indexOf(each.key) : []));
    const words = fold(state.search()).match(/\S+/g) ?? [];
    return [
      ...Object.entries(state.filters()).map(([key, filter]) => passing(filter, indexOf(key), compare)),
      ...words.map((word) => containing(word, searched())),
    ];
  });

  return computed(() => {
    const rows = data();
    // Rows are tested in the order they lie in memory, which is faster than in sorted order.
    const rejected = new Uint8Array(rows.length);
    for (const test of tests()) {
      for (let row = 0; row < rows.length; row++) if (!rejected[row] && !test(row)) rejected[row] = 1;
    }
    const matching: T[] = [];
    for (const row of order()) if (!rejected[row]) matching.push(rows[row] as T);
    return matching;
  });
}
