export type Key = number | string | Key[];

const rankOf = (key: Key) => (typeof key === 'number' ? 0 : typeof key === 'string' ? 1 : 2);

function compare(a: Key, b: Key): number {
  if (!Array.isArray(a) || !Array.isArray(b)) return rankOf(a) - rankOf(b) || (a < b ? -1 : a > b ? 1 : 0);
  for (let at = 0; at < a.length && at < b.length; at++) {
    const order = compare(a[at] as Key, b[at] as Key);
    if (order) return order;
  }
  return a.length - b.length;
}

/** IDBKeyRange. */
export class KeyRange {
  static bound(lower: Key, upper: Key, isLowerOpen = false, isUpperOpen = false): KeyRange {
    return new KeyRange((key) => compare(key, lower) >= +isLowerOpen && compare(upper, key) >= +isUpperOpen);
  }

  static lowerBound(lower: Key, isOpen = false): KeyRange {
    return new KeyRange((key) => compare(key, lower) >= +isOpen);
  }

  constructor(readonly includes: (key: Key) => boolean) {}
}

export type Query = Key | KeyRange | undefined;

/** An object store's rows, in the order of their keys. */
export class Table {
  constructor(
    public rows: [Key, any][] = [],
    public nextKey = 1,
  ) {}

  copy(): Table {
    return new Table([...this.rows], this.nextKey);
  }

  find(query: Query): [Key, any][] {
    if (query === undefined) return this.rows;
    return this.rows.filter(([key]) => (query instanceof KeyRange ? query.includes(key) : compare(key, query) === 0));
  }

  put(value: unknown, key: Key = this.nextKey): Key {
    if (typeof key === 'number') this.nextKey = Math.max(this.nextKey, Math.floor(key) + 1);
    const before = this.rows.findLastIndex(([other]) => compare(other, key) < 0);
    const next = this.rows[before + 1];
    this.rows.splice(before + 1, next && compare(next[0], key) === 0 ? 1 : 0, [key, value]);
    return key;
  }

  delete(query: Query): void {
    const gone = new Set(this.find(query));
    this.rows = this.rows.filter((row) => !gone.has(row));
  }
}
