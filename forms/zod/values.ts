import { getOwn, isPlainObject } from '../../runtime/internal';
import { blankInputOf } from './blank-input';
import { childrenOf, type GroupShape, isGroup, type Shape } from './shape';

// A control has no way to show null or undefined, so a form's values differ from its schema's input in their blanks.

type Values = Record<string, unknown>;

/** Whether nothing has been entered anywhere in `value`. */
export function isBlank(shape: Shape, value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  if (isGroup(shape)) {
    return (
      value == null || childrenOf(shape, value).every(([key, child]) => isBlank(child, getOwn(value as Values, key)))
    );
  }
  if (isPlainObject(value)) return Object.values(value).every((each) => isBlank(shape, each));
  // An option that is `false` was chosen, unlike a box that is not ticked.
  if (value === false) return shape.type !== 'enum';
  return value == null || (typeof value === 'string' && !value.trim());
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
  if (isGroup(shape)) return mapChildren(shape, undefined, blankOf);
  if (shape.type === 'array') return [];
  return shape.type === 'string' ? '' : shape.type === 'boolean' ? false : undefined;
}

/** The form's value for `input`, with whatever that leaves out at its starting value. */
export function toStartingValue(shape: Shape, input?: unknown): unknown {
  const given = input === undefined ? shape.preset?.() : input;
  if (given === null || (given === undefined && shape.absent)) return blankOf(shape);
  if (isGroup(shape)) return mapChildren(shape, given, toStartingValue);
  if (shape.type === 'array') return ((given ?? []) as unknown[]).map((item) => toStartingValue(shape.item, item));
  // A coerced field may be given what JSON made of its value.
  if (shape.type === 'date' && given !== undefined && !(given instanceof Date))
    return given === '' ? undefined : new Date(given as string);
  if (given !== undefined) return given;
  if (shape.type === 'enum' && shape.options.length === 1) return shape.options[0];
  return shape.type === 'number' ? 0 : blankOf(shape);
}

/**
 * The form's values for the parts that `input` has. With `isWhole`, as for a loaded record, an optional part that
 * is left out is known to be absent, and so is included as a blank.
 */
export function toGivenValue(shape: Shape, input: unknown, isWhole: boolean): unknown {
  if (!isGroup(shape) || input == null) return toStartingValue(shape, input);
  return Object.fromEntries(
    childrenOf(shape, input).flatMap(([key, child]) => {
      const given = getOwn(input as Values, key);
      const isOptional = child.absent !== undefined && child.absent.value === undefined;
      if (given === undefined && !(isWhole && isOptional)) return [];
      return [[key, isDeferred(child) && given == null ? undefined : toGivenValue(child, given, isWhole)]];
    }),
  );
}

/** A control leaves out seconds of zero, and an instant comes with milliseconds; a schema may insist on otherwise. */
function toPrecision(text: string, { layers }: Shape): string {
  const precision = layers.find((layer) => layer.precision !== undefined)?.precision;
  if (precision === undefined) return text;
  return text.replace(/(?<=^|T)(\d\d:\d\d)(?::(\d\d))?(?:\.(\d+))?/, (time, minutes, seconds = '00', fraction = '') => {
    const digits = `${seconds}${fraction}`;
    const length = precision < 0 ? 0 : 2 + precision;
    // Only zeros are dropped. Anything else is for the schema to refuse.
    if (/[1-9]/.test(digits.slice(length))) return time;
    const kept = digits.padEnd(length, '0').slice(0, length);
    return minutes + (kept && `:${kept.slice(0, 2)}`) + (precision > 0 ? `.${kept.slice(2)}` : '');
  });
}

/** The schema's input for a form's value. */
export function toInput(shape: Shape, value: unknown): unknown {
  // An unticked box is an answer.
  if (shape.absent && shape.type !== 'boolean' && isBlank(shape, value)) return blankInputOf(shape);
  if (shape.type === 'array') return (value as unknown[]).map((item) => toInput(shape.item, item));
  // Spaces around an address or a code come from pasting, and no format means to have them.
  if (typeof value === 'string' && shape.format) return toPrecision(value.trim(), shape);
  if (!isGroup(shape) || value === undefined) return value;
  return Object.fromEntries(
    childrenOf(shape, value)
      // A hidden field has no key in the values.
      .map(([key, child]) => [
        key,
        Object.hasOwn(value as Values, key) ? toInput(child, (value as Values)[key]) : blankInputOf(child),
      ])
      .filter(([, input]) => input !== undefined),
  );
}
