/** The positions of a longest strictly rising subsequence of `values`, last first. Gaps are passed over. */
export function longestRise(values: readonly (number | undefined)[]): number[] {
  // ends[n] is the position of the smallest value that ends a rise of n + 1.
  const ends: number[] = [];
  const before = new Array<number | undefined>(values.length);
  const valueAt = (length: number): number => values[ends[length] as number] as number;
  values.forEach((value, position) => {
    if (value === undefined) return;
    let high = ends.length;
    let low = high > 0 && valueAt(high - 1) < value ? high : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (valueAt(middle) < value) low = middle + 1;
      else high = middle;
    }
    before[position] = low > 0 ? ends[low - 1] : undefined;
    ends[low] = position;
  });
  const rise: number[] = [];
  for (let position = ends.at(-1); position !== undefined; position = before[position]) rise.push(position);
  return rise;
}
