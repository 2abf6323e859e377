// A record as a person reads it: a number of places, each with a value.
import type { Site } from '../sites';

/** The cell that says that the record is there. The others are named by their path below it. */
export const RECORD = '';

/** Each increment of a counter is another power of this, so that a digit of the sum says how often it was added. */
export const COUNTER_BASE = 4;

export type Cells = Map<string, string>;

export interface Change {
  key: string;
  cell: string;
  from: string | undefined;
  to: string | undefined;
  /** Whether the record or the item that held the cell went too. */
  isIncidental: boolean;
}

export function cellsOf(site: Site | undefined): Cells {
  const cells: Cells = new Map();
  const visit = (cell: string, value: unknown): void => {
    if (value === undefined) return;
    if (value instanceof File) cells.set(cell, value.name);
    else if (typeof value === 'number') addDigits(cells, cell, value);
    else if (typeof value !== 'object') cells.set(cell, String(value));
    else if (Array.isArray(value)) {
      for (const item of value) {
        if (typeof item !== 'string') visit(`${cell}/${item.id}`, item);
        else cells.set(`${cell}/${item}`, String(Number(cells.get(`${cell}/${item}`) ?? 0) + 1));
      }
    } else {
      for (const [field, part] of Object.entries(value as object)) {
        if (field === 'id') cells.set(cell, 'there');
        else if (field !== 'stock') visit(`${cell}/${field}`, part);
      }
    }
  };
  visit(RECORD, site);
  return cells;
}

function addDigits(cells: Cells, cell: string, sum: number): void {
  if (sum < 0) cells.set(`${cell}/+`, String(sum));
  for (let by = 1; by <= sum; by *= COUNTER_BASE) {
    const digit = Math.floor(sum / by) % COUNTER_BASE;
    if (digit > 0) cells.set(`${cell}/+${by}`, String(digit));
  }
}

export const isIncrement = (cell: string): boolean => cell.includes('/+');
export const isMark = (cell: string): boolean => cell.startsWith('/marks/');
/** Whether only the new release shows it. */
export const isNew = (cell: string): boolean => cell === '/extra' || cell.endsWith('/unit');

/** Whether two people can give it the same value. */
export function repeats(cell: string): boolean {
  return cell === RECORD || cell === '/status' || cell === '/done' || isMark(cell);
}

/** The item or the record that a cell is in. */
export function holderOf(cell: string): string {
  return /^\/lines\/[^/]+(?=\/)/.exec(cell)?.[0] ?? RECORD;
}

export function changesOf(key: string, before: unknown, after: unknown): Change[] {
  const [was, now] = [cellsOf(before as Site), cellsOf(after as Site)];
  const changes: Change[] = [];
  for (const cell of new Set([...was.keys(), ...now.keys()])) {
    let [from, to] = [was.get(cell), now.get(cell)];
    if (from === to) continue;
    // Equal marks cannot be told apart, so all that counts is whether one was added or taken out.
    if (isMark(cell)) [from, to] = Number(to ?? 0) > Number(from ?? 0) ? [undefined, '1'] : ['1', undefined];
    changes.push({ key, cell, from, to, isIncidental: cell !== RECORD && !now.has(holderOf(cell)) });
  }
  return changes;
}
