// A control has no way to show null or undefined, so a form's values differ from its schema's input in their blanks.
import { childrenOf, everyChildOf, type GroupShape, isGroup, kindOfShape, type Shape } from '../../model/internal';
import { getOwn, isPlainObject } from '../../runtime/internal';
import { idOf, unnamedIds } from '../array';
import type { Values } from './plan';

/** What a required number starts as. */
export type Start = 'zero' | 'blank';

/** Whether nothing has been entered anywhere in `value`. */
export function isBlank(shape: Shape, value: unknown): boolean {
  if (!isGroup(shape)) return kindOfShape(shape).isBlank(value);
  return (
    value == null || childrenOf(shape, value).every(([key, child]) => isBlank(child, getOwn(value as Values, key)))
  );
}

/** A group that holds itself has no end, so it has no value and no fields until it is given some. */
export function isDeferred(shape: Shape): boolean {
  return shape.recursive && isGroup(shape);
}

function mapChildren(shape: GroupShape, values: unknown, map: (child: Shape, value: unknown) => unknown): Values {
  return Object.fromEntries(
    childrenOf(shape, values).map(([key, child]) => {
      const value = getOwn((values ?? {}) as Values, key);
      return [key, isDeferred(child) && value == null ? undefined : map(child, value)];
    }),
  );
}

/** The form's value for a part of `shape` in which nothing has been entered. */
export function blankOf(shape: Shape): unknown {
  return isGroup(shape) ? mapChildren(shape, undefined, idleValueOf) : kindOfShape(shape).blank();
}

/** What a field shows while the optional object that it is in is absent. */
export function idleValueOf(shape: Shape): unknown {
  return shape.preset && shape.type !== 'union' ? toStartingValue(shape, undefined, 'blank') : blankOf(shape);
}

/** The form's value for `input`, with whatever that leaves out at its starting value. */
export function toStartingValue(shape: Shape, input: unknown, start: Start): unknown {
  const given = input === undefined ? shape.preset?.() : input;
  const kind = kindOfShape(shape);
  if (given === null && kind.name === 'json') return given;
  if (given === null || (given === undefined && (shape.absent || shape.meta.readOnly))) return blankOf(shape);
  if (isGroup(shape)) return mapChildren(shape, given, (child, value) => toStartingValue(child, value, start));
  if (shape.type === 'array') return ((given ?? []) as unknown[]).map((item) => toRow(shape.item, item, start));
  if (given !== undefined) return coerce(shape, given);
  if (shape.type === 'enum' && shape.options.length === 1) return shape.options[0];
  if (shape.type === 'other' && !shape.meta.widget) {
    if (shape.kind === 'tuple') return shape.members?.map((member) => toStartingValue(member, undefined, start));
    if (shape.kind === 'record') return {};
  }
  return shape.type === 'number' && start === 'zero' ? 0 : blankOf(shape);
}

/** A coerced field may be given what JSON or a database made of its value. What it cannot read is shown as it is. */
function coerce(shape: Shape, given: unknown): unknown {
  const kind = kindOfShape(shape);
  if (shape.type === 'date') return kind.fromJson?.(given) || undefined;
  if (typeof given === 'object' || !shape.layers.at(-1)?.coerces) return given;
  if (shape.type === 'boolean') return Boolean(given);
  if (shape.type === 'string') return String(given);
  if (String(given).trim() === '') return undefined;
  if (shape.type === 'number') return Number.isFinite(Number(given)) ? Number(given) : given;
  return kind.fromJson?.(given) ?? given;
}

function toRow(shape: Shape, input: unknown, start: Start): unknown {
  const [row, id] = [toStartingValue(shape, input, start), idOf(input)];
  if (id && isPlainObject(row) && !idOf(row)) unnamedIds.set(row, id);
  return row;
}

/** Whether a record that lacks this part has said all there is to say about it. */
export function mayLack({ absent, preset }: Shape): boolean {
  return preset !== undefined || (absent !== undefined && absent.value === undefined);
}

/**
 * The form's values for the parts that `input` has. With `isWhole`, as for a loaded record, a part that may be left out
 * and is, is included as its default or as a blank. So is every part of a record that replaces an `earlier` one.
 */
export function toGivenValue(shape: Shape, input: unknown, isWhole: boolean, start: Start, earlier?: unknown): unknown {
  if (!isGroup(shape) || input == null) return toStartingValue(shape, input, start);
  if (isAnother(earlier, input)) return toFreshValue(shape, input);
  // Its fields have started blank, or as its default has them, and not as their own schemas say.
  const isAll = isWhole || shape.absent !== undefined || shape.preset !== undefined;
  return Object.fromEntries(
    childrenOf(shape, input).flatMap(([key, child]) => {
      const given = getOwn(input as Values, key);
      if (given === undefined && !(isAll && mayLack(child))) return [];
      const old = isPlainObject(earlier) ? getOwn(earlier, key) : undefined;
      return [[key, isDeferred(child) && given == null ? undefined : toGivenValue(child, given, isAll, start, old)]];
    }),
  );
}

/** Whether two objects are different records, by their ids. */
export function isAnother(earlier: unknown, given: unknown): boolean {
  const [was, is] = [idOf(earlier), idOf(given)];
  return was !== undefined && is !== undefined && was !== is;
}

/** A value for every field, also for those of the branches that `input` does not choose. */
function toFreshValue(shape: Shape, input: unknown): unknown {
  if (isDeferred(shape) && input == null) return undefined;
  if (!isGroup(shape) || !isPlainObject(input)) return toStartingValue(shape, input, 'blank');
  return Object.fromEntries([
    ...everyChildOf(shape).map(([key, child]) => [key, toFreshValue(child, undefined)]),
    ...childrenOf(shape, input).map(([key, child]) => [key, toFreshValue(child, getOwn(input, key))]),
  ]);
}

/** A record without the keys that its schema does not name. */
export function onlyNamed(shape: Shape, record: unknown): unknown {
  if (!isGroup(shape) || !isPlainObject(record)) return record;
  const present = childrenOf(shape, record).filter(([key]) => Object.hasOwn(record, key));
  return Object.fromEntries(present.map(([key, child]) => [key, onlyNamed(child, record[key])]));
}

/** Whether `input` is an object with every field that it must have. */
export function isComplete(shape: GroupShape, input: unknown): input is Values {
  if (!isPlainObject(input)) return false;
  return childrenOf(shape, input).every(([key, child]) => mayLack(child) || getOwn(input, key) !== undefined);
}

/** What has been loaded once `given` is loaded after `earlier`. What is only a part of a record leaves the rest. */
export function joinLoaded(shape: Shape, earlier: unknown, given: unknown): unknown {
  if (!isGroup(shape) || !isPlainObject(earlier) || !isPlainObject(given) || isAnother(earlier, given)) return given;
  const children = childrenOf(shape, given).map(([key, child]) => {
    const [old, value] = [getOwn(earlier, key), getOwn(given, key)];
    return [key, value === undefined && !mayLack(child) ? old : joinLoaded(child, old, value)];
  });
  const joined = { ...(!isComplete(shape, given) && earlier), ...given, ...Object.fromEntries(children) };
  return Object.fromEntries(Object.entries(joined).filter(([, value]) => value !== undefined));
}
