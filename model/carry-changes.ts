import { deepEqual, getOwn, isPlainObject, setOwn } from '../runtime/internal';
import { pairItems } from './pair-items';

/**
 * Makes in `base` the changes that lead from `from` to `to`. `from` is `base` as a schema sees it, row for row, so
 * what the schema strips, tidies or adds stays as `base` has it, wherever its row goes.
 */
export function carryChanges(base: unknown, from: unknown, to: unknown): unknown {
  if (deepEqual(from, to)) return base;
  if (Array.isArray(base) && Array.isArray(from) && Array.isArray(to) && base.length === from.length)
    return pairItems(from, to).map((was, at) =>
      was === undefined ? to[at] : carryChanges(base[was], from[was], to[at]),
    );
  if (!isPlainObject(base) || !isPlainObject(from) || !isPlainObject(to)) return to;
  const result = { ...base };
  for (const key of Object.keys({ ...from, ...to })) {
    const value = carryChanges(getOwn(base, key), getOwn(from, key), getOwn(to, key));
    if (value === undefined) delete result[key];
    else setOwn(result, key, value);
  }
  return result;
}
