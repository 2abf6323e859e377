import { getOwn } from '../../runtime/internal';
import type { Shape } from './shape';

// A control has no way to show null or undefined, so a form's values differ from its schema's input in their blanks.

type Values = Record<string, unknown>;

/** Whether nothing has been entered anywhere in `value`. */
export function isBlank(value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  if (typeof value === 'object' && value !== null) return Object.values(value).every(isBlank);
  return value == null || value === '' || value === false;
}

/** The form's value for a part of `shape` in which nothing has been entered. */
function blankOf(shape: Shape): unknown {
  if (shape.type === 'object') return Object.fromEntries(shape.children.map(([key, child]) => [key, blankOf(child)]));
  if (shape.type === 'array') return [];
  return shape.type === 'string' ? '' : shape.type === 'boolean' ? false : undefined;
}

/** The form's value for `input`, with whatever that leaves out at its starting value. */
export function toStartingValue(shape: Shape, input?: unknown): unknown {
  const given = input === undefined ? shape.preset?.() : input;
  if (given === null || (given === undefined && shape.absent)) return blankOf(shape);
  if (shape.type === 'object') {
    return Object.fromEntries(
      shape.children.map(([key, child]) => [key, toStartingValue(child, getOwn((given ?? {}) as Values, key))]),
    );
  }
  if (shape.type === 'array') return ((given ?? []) as unknown[]).map((item) => toStartingValue(shape.item, item));
  if (given !== undefined) return given;
  if (shape.type === 'enum' && shape.options.length === 1) return shape.options[0];
  return shape.type === 'number' ? 0 : blankOf(shape);
}

/**
 * The form's values for the parts that `input` has. With `isWhole`, as for a loaded record, an optional part that
 * is left out is known to be absent, and so is included as a blank.
 */
export function toGivenValue(shape: Shape, input: unknown, isWhole: boolean): unknown {
  if (shape.type !== 'object' || input == null) return toStartingValue(shape, input);
  return Object.fromEntries(
    shape.children.flatMap(([key, child]) => {
      const given = getOwn(input as Values, key);
      const isOptional = child.absent !== undefined && child.absent.value === undefined;
      return given !== undefined || (isWhole && isOptional) ? [[key, toGivenValue(child, given, isWhole)]] : [];
    }),
  );
}

/** The schema's input for a form's value. */
export function toInput(shape: Shape, value: unknown): unknown {
  // An unticked box is an answer.
  if (shape.absent && shape.type !== 'boolean' && isBlank(value)) return shape.absent.value;
  if (shape.type === 'array') return (value as unknown[]).map((item) => toInput(shape.item, item));
  if (shape.type !== 'object') return value;
  return Object.fromEntries(
    shape.children
      .map(([key, child]) => [key, toInput(child, (value as Values)[key])])
      .filter(([, input]) => input !== undefined),
  );
}
