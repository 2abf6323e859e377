// Where values repeat, as in a checklist or a tuple, content does not tell items apart, and their places have to.
import { idOf, numberValues } from './pair-items';

/** An edit that keeps the length of a list without ids, cell by cell. */
export interface CellEdit {
  changed: Set<number>;
  /** Whether the list has a value twice, before or after. */
  hasRepeats: boolean;
  /** Whether a distinct item has come to be in another cell. */
  hasShifts: boolean;
  /** Whether it reads as changes in place, as opposed to additions, removals and moves. */
  isInPlace: boolean;
}

/** It goes by the two lists alone, since a device and a server must give each change the same path. */
export function readCells(before: readonly unknown[], after: readonly unknown[]): CellEdit | undefined {
  if (before.length !== after.length || [...before, ...after].some((item) => idOf(item) !== undefined)) return;
  const [old, now] = numberValues(before, after) as [number[], number[]];
  const [was, is] = [tally(old), tally(now)];
  const repeats = (value: number): boolean => (was[value] ?? 0) > 1 || (is[value] ?? 0) > 1;
  const changed = [...old.keys()].filter((at) => old[at] !== now[at]);
  const values = changed.flatMap((at) => [old[at], now[at]] as number[]);
  // A distinct item that turns up in another cell speaks for a shift, and any other changed cell against one.
  const shifted = changed.filter((at) => was[now[at] as number] === 1 && is[now[at] as number] === 1).length;
  return {
    changed: new Set(changed),
    hasRepeats: old.some(repeats) || now.some(repeats),
    hasShifts: shifted > 0,
    isInPlace: values.some(repeats) && shifted * 2 <= changed.length,
  };
}

function tally(values: readonly number[]): number[] {
  const counts: number[] = [];
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return counts;
}
