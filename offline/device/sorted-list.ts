const BUCKET = 512;

/** A sorted list in buckets, so that adding or removing an item moves a few hundred others at most. */
export class SortedList<T> {
  readonly #buckets: T[][] = [];

  /** `compare` must tell every two items apart. */
  constructor(
    readonly compare: (a: T, b: T) => number,
    items: T[],
  ) {
    items.sort(compare);
    for (let start = 0; start < items.length; start += BUCKET) this.#buckets.push(items.slice(start, start + BUCKET));
  }

  add(item: T): void {
    if (this.#buckets.length === 0) this.#buckets.push([]);
    const [at, bucket, index] = this.#locate(item);
    bucket.splice(index, 0, item);
    if (bucket.length > 2 * BUCKET) this.#buckets.splice(at + 1, 0, bucket.splice(BUCKET));
  }

  /** Removes the item that compares as equal, if there is one. */
  delete(item: T): void {
    if (this.#buckets.length === 0) return;
    const [at, bucket, index] = this.#locate(item);
    if (index === bucket.length || this.compare(bucket[index] as T, item) !== 0) return;
    bucket.splice(index, 1);
    if (bucket.length === 0) this.#buckets.splice(at, 1);
  }

  slice(offset: number, limit: number): T[] {
    const items: T[] = [];
    let skip = offset;
    for (const bucket of this.#buckets) {
      if (items.length >= limit) break;
      if (skip < bucket.length) items.push(...bucket.slice(skip, skip + limit - items.length));
      skip = Math.max(0, skip - bucket.length);
    }
    return items;
  }

  #locate(item: T): [at: number, bucket: T[], index: number] {
    const buckets = this.#buckets;
    const at = firstWhere(buckets.length - 1, (index) => this.compare(buckets[index]?.at(-1) as T, item) >= 0);
    const bucket = buckets[at] as T[];
    return [at, bucket, firstWhere(bucket.length, (index) => this.compare(bucket[index] as T, item) >= 0)];
  }
}

/** The first index below `end` for which `test` holds, or `end`. It must hold for all after that one. */
function firstWhere(end: number, test: (index: number) => boolean): number {
  let [low, high] = [0, end];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
