// The order in which a file's rows are stored, so that none depends on one that comes later.
import { keysAt, toTerm } from '../../model/internal';
import type { Model } from '../data/collection';
import type { Row } from '../schema';

/**
 * Groups the rows, by position, into waves to be stored one after the other. A row comes after those that it refers to.
 * Rows that are yet to be numbered come last, or they could be given a number that another row has.
 * @param isMade whether the row at a position has no key of its own
 */
export function toWaves(model: Model, rows: Row[], isMade: (at: number) => boolean): number[][] {
  const isLast = (at: number): boolean => model.isKeyNumbered && isMade(at);
  const keyAt = (at: number): unknown => model.keyOf(rows[at] as Row);
  const all = [...rows.keys()];
  const first = all.filter((at) => !isLast(at));
  const positions = new Map(first.map((at) => [toTerm(keyAt(at)), at]));
  const fields = Object.keys(model.options.references ?? {}).filter(
    (field) => model.referenceOf(field)?.name === model.name,
  );
  /** For each row that waits, for how many. */
  const waiting = new Map<number, number>();
  const referrers = new Map<number, number[]>();
  for (const at of first) {
    for (const { key } of fields.flatMap((field) => keysAt(rows[at], field))) {
      const parent = positions.get(key);
      if (parent === undefined || parent === at) continue;
      waiting.set(at, (waiting.get(at) ?? 0) + 1);
      if (!referrers.get(parent)?.push(at)) referrers.set(parent, [at]);
    }
  }
  const release = (at: number): boolean => {
    const left = (waiting.get(at) as number) - 1;
    waiting.set(at, left);
    return left === 0 && waiting.delete(at);
  };
  const waves: number[][] = [];
  for (let wave = first.filter((at) => !waiting.has(at)); wave.length > 0; ) {
    waves.push(wave);
    wave = wave.flatMap((at) => referrers.get(at) ?? []).filter(release);
  }
  // Those that still wait refer to each other in a ring, or to a row that does.
  waves.push([...waiting.keys()]);
  // A sequence replaces a new row's key with a number that is no higher, so the lower rows must have had their turn.
  const inTurn = (wave: number[]): number[][] => {
    const sorted = wave.toSorted((a, b) => Number(keyAt(a)) - Number(keyAt(b)));
    // A device sends a wave in order, while requests overtake each other.
    return model.store ? [sorted] : sorted.map((at) => [at]);
  };
  return [...(model.generated.includes(model.keyField) ? waves.flatMap(inTurn) : waves), all.filter(isLast)];
}
