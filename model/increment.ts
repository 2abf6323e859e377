import { HaversackError } from '../runtime/index';
import { deepEqual, getOwn, isPlainObject, setOwn } from '../runtime/internal';
import type { Path, Row } from './changes';
import type { Leaf } from './merge-values';
import { createIdReader, idOf } from './pair-items';

/** Stands for a number in a patch. `increment` makes one. */
export interface Increment {
  /** Tells it from an app's own `{ by }`, to the type checker and to another copy of this package. */
  readonly [Symbol.toStringTag]: 'haversack.Increment';
  readonly by: number;
}

/** Not a plain object, so that copying a patch leaves it as it is. */
class Amount implements Increment {
  get [Symbol.toStringTag](): 'haversack.Increment' {
    return 'haversack.Increment';
  }

  constructor(readonly by: number) {}
}

type Patched<T> = T extends number
  ? T | Increment
  : T extends string | boolean | bigint | Date | Blob | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? T
    : T | { [K in keyof T]: Patched<T[K]> };

/** Some fields of a record. A number in it may be an `increment`. */
export type Patch<T> = Partial<T> | { [K in keyof T]?: Patched<T[K]> };

/** An increment as an edit keeps it. An item in `path` goes by its id. */
export interface Addition {
  path: Path;
  by: number;
}

/**
 * Adds to a number instead of setting it, so that what several people add all counts. A missing number counts as 0.
 * @example await products.update(id, { stock: increment(-1) });
 */
export function increment(by: number): Increment {
  if (!Number.isFinite(by)) throw badIncrement(`increment() takes a finite number, not ${String(by)}.`);
  return new Amount(by);
}

function isIncrement(value: unknown): value is Increment {
  return (value as Increment | undefined)?.[Symbol.toStringTag] === 'haversack.Increment';
}

export function hasIncrement(value: unknown, levels = 64): boolean {
  if (typeof value !== 'object' || levels === 0) return false;
  if (!Array.isArray(value) && !isPlainObject(value)) return isIncrement(value);
  return Object.values(value).some((item) => hasIncrement(item, levels - 1));
}

/** Adds decimals as they are written, so that 0.1 and 0.2 make 0.3 in any order. */
export function add(a: number, b: number): number {
  const decimalsOf = (number: number): number => {
    const [digits = '', exponent = 0] = String(number).split('e');
    return (digits.split('.')[1]?.length ?? 0) - Number(exponent);
  };
  const decimals = Math.max(decimalsOf(a), decimalsOf(b));
  return decimals > 0 && decimals <= 100 ? Number((a + b).toFixed(decimals)) : a + b;
}

/** `record` with each increment in it added to the number that `current` has there. They are listed in `found`. */
export function applyIncrements(record: Row, current: Row | undefined, found: Addition[] = []): Row {
  function visit(value: unknown, now: unknown, path: Path): unknown {
    if (isIncrement(value)) {
      const start = now ?? 0;
      if (typeof start !== 'number') throw badIncrement(`"${path.join('.')}" holds no number to add to.`);
      found.push({ path, by: value.by });
      return add(start, value.by);
    }
    if (!hasIncrement(value)) return value;
    if (Array.isArray(value)) {
      const readId = createIdReader(value);
      return value.map((item) => {
        const id = readId(item);
        if (id !== undefined) return visit(item, childOf(now, id), [...path, id]);
        if (!hasIncrement(item)) return item;
        throw badIncrement(`An increment in the list "${path.join('.')}" must be in an item with an id of its own.`);
      });
    }
    const copy: Row = {};
    for (const [key, item] of Object.entries(value as Row))
      setOwn(copy, key, visit(item, childOf(now, key), [...path, key]));
    return copy;
  }
  return visit(record, current, []) as Row;
}

export function additionAt(additions: readonly Addition[] | undefined, path: Path): number | undefined {
  return additions?.find((addition) => deepEqual(addition.path, path))?.by;
}

/** What an addition at a change's place makes of the other side's value, if there is one and that is a number or missing. */
export function sumAt({ path, remote }: Leaf, additions: readonly Addition[] | undefined): number | undefined {
  const [by, start] = [additionAt(additions, path), remote ?? 0];
  return by !== undefined && typeof start === 'number' ? add(start, by) : undefined;
}

/** Whether an addition is what took its number from `before` to `after`. */
export function holdsFor({ path, by }: Addition, before: Row | undefined, after: Row | undefined): boolean {
  const from = path.reduce(childOf, before) ?? 0;
  return by !== 0 && typeof from === 'number' && add(from, by) === path.reduce(childOf, after);
}

/** The number at the path of an addition, if there is one. */
export function numberAt(record: Row | undefined, path: Path): number | undefined {
  const value = path.reduce(childOf, record);
  return typeof value === 'number' ? value : undefined;
}

function childOf(value: unknown, key: string): unknown {
  if (Array.isArray(value)) return value.find((item) => idOf(item) === key);
  return isPlainObject(value) ? getOwn(value, key) : undefined;
}

function badIncrement(message: string): HaversackError {
  return new HaversackError('model/bad-increment', message);
}
