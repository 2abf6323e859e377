import { compareValues, isBlank } from '../../runtime/internal';

export type Compare<T = unknown> = (a: T, b: T) => number;

/** Each row's place among a column's values. Equal values share one, and blanks have `count`, which is past the last. */
export interface Ranks {
  readonly ofRow: Uint32Array;
  readonly count: number;
}

/** Whether a cell has nothing to sort by. */
export function isBlankCell(value: unknown): boolean {
  return isBlank(value) || (value instanceof Date && Number.isNaN(value.getTime()));
}

/** The shared order of values, with text in the order of `locale`. */
export function comparerFor(locale: string | undefined): Compare {
  const { compare } = new Intl.Collator(locale, { numeric: true });
  return (a, b) => (typeof a === 'string' && typeof b === 'string' ? compare(a, b) : compareValues(a, b));
}

/** Compares only the distinct values, which in most columns are far fewer than the rows. */
export function rankValues<V>(values: readonly V[], compare: Compare<V>): Ranks {
  const ids = new Map<V, number>();
  const distinct: V[] = [];
  const idOfRow = new Int32Array(values.length).fill(-1);
  for (let row = 0; row < values.length; row++) {
    const value = values[row] as V;
    if (isBlankCell(value)) continue;
    let id = ids.get(value);
    if (id === undefined) {
      id = distinct.push(value) - 1;
      ids.set(value, id);
    }
    idOfRow[row] = id;
  }

  const compareIds = (a: number, b: number): number => compare(distinct[a] as V, distinct[b] as V);
  const sorted = distinct.map((_, id) => id).sort(compareIds);
  const rankOfId = new Uint32Array(distinct.length);
  let count = 0;
  sorted.forEach((id, place) => {
    if (place === 0 || compareIds(sorted[place - 1] as number, id)) count++;
    rankOfId[id] = count - 1;
  });

  const ofRow = new Uint32Array(values.length);
  for (let row = 0; row < ofRow.length; row++) {
    const id = idOfRow[row] as number;
    ofRow[row] = id < 0 ? count : (rankOfId[id] as number);
  }
  return { ofRow, count };
}

/** Ranks a column of numbers and dates in linear time. Any other column gives `undefined`. */
export function rankNumbers(values: readonly unknown[]): Ranks | undefined {
  const { length } = values;
  const numbers = new DataView(new ArrayBuffer(length * 8));
  let order: Uint32Array = new Uint32Array(length);
  for (let row = 0; row < length; row++) {
    const value = values[row];
    // Adding 0 makes -0 into 0.
    if (typeof value === 'number' || value instanceof Date) numbers.setFloat64(row * 8, +value + 0);
    else if (isBlank(value)) numbers.setFloat64(row * 8, Number.NaN);
    else return undefined;
    order[row] = row;
  }

  // Below this, going through the radix sort's buckets costs more than comparing.
  if (length < 2000) {
    const all = values.map((_, row) => numbers.getFloat64(row * 8));
    return rankValues(all, (a, b) => a - b);
  }

  // A radix sort, 16 bits at a time. A float's bits are in order once its sign is flipped, or all of them if negative.
  const ofRow = new Uint32Array(length);
  for (let byte = 6; byte >= 0; byte -= 2) {
    for (let row = 0; row < length; row++) {
      ofRow[row] = numbers.getUint16(row * 8 + byte) ^ (numbers.getInt8(row * 8) < 0 ? 0xffff : byte ? 0 : 0x8000);
    }
    order = sortByRanks(order, { ofRow, count: 0xffff }, false);
  }

  let [rank, last] = [-1, Number.NaN];
  for (let at = 0; at < length; at++) {
    const row = order[at] as number;
    const number = numbers.getFloat64(row * 8);
    if (number !== last) rank++;
    ofRow[row] = Number.isNaN(number) ? length : rank;
    last = number;
  }
  return { ofRow, count: length };
}

/** Reorders row numbers by a counting sort, which is stable and linear. Blanks go last in either direction. */
export function sortByRanks(order: Uint32Array, { ofRow, count }: Ranks, descending: boolean): Uint32Array {
  const places = descending ? ofRow.map((rank) => (rank < count ? count - 1 - rank : rank)) : ofRow;
  const starts = new Uint32Array(count + 2);
  for (let row = 0; row < places.length; row++) (starts[(places[row] as number) + 1] as number)++;
  for (let place = 1; place < starts.length; place++) (starts[place] as number) += starts[place - 1] as number;
  const sorted = new Uint32Array(order.length);
  for (let at = 0; at < order.length; at++) {
    const row = order[at] as number;
    sorted[(starts[places[row] as number] as number)++] = row;
  }
  return sorted;
}
