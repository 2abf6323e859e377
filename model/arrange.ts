/**
 * Merges two orders of the same things. The result has `remote`'s order, with what `local` added or moved put in front
 * of the next thing that neither moved. So what two people append stands in the order of its arrival. It holds
 * everything that either side has.
 * @param takesMoves is asked only if `local` has moved something
 */
export function arrange<T>(
  base: readonly T[],
  local: readonly T[],
  remote: readonly T[],
  takesMoves: () => boolean = () => true,
): T[] {
  const places = new Map(base.map((each, index) => [each, index]));
  const [movedHere, movedThere] = [findMoved(places, local), findMoved(places, remote)];
  const isMoving = movedHere.size > 0 && takesMoves();
  const present = new Set(remote);
  const isPlaced = (each: T): boolean => !present.has(each) || (isMoving && movedHere.has(each));
  const inFront = new Map<T, T[]>();
  let run: T[] = [];
  for (const each of local) {
    if (isPlaced(each)) run.push(each);
    else if (run.length > 0 && !movedHere.has(each) && !movedThere.has(each)) {
      inFront.set(each, run);
      run = [];
    }
  }
  return remote.flatMap((each) => (isPlaced(each) ? [] : [...(inFront.get(each) ?? []), each])).concat(run);
}

/** The fewest things that must have moved: those outside the longest run that is still in order. */
export function findMoved<T>(places: ReadonlyMap<T, number>, order: readonly T[]): Set<T> {
  const known = order.filter((each) => places.has(each));
  const placeAt = (index: number): number => places.get(known[index] as T) as number;
  /** For each length, the last index of the best run of that length so far. */
  const ends: number[] = [];
  const previous = known.map((_, index) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (placeAt(ends[middle] as number) < placeAt(index)) low = middle + 1;
      else high = middle;
    }
    ends[low] = index;
    return ends[low - 1];
  });
  const moved = new Set(known);
  for (let index = ends.at(-1); index !== undefined; index = previous[index]) moved.delete(known[index] as T);
  return moved;
}
