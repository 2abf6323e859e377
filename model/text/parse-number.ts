import { toAscii } from './digits';
import type { Parsed } from './text-format';

export const NOT_A_NUMBER = 'Enter a number, such as 1234.5';

/**
 * Reads a decimal number with a point and no grouping. Blank text is `undefined`. For commas, see `numberFormat`.
 * @example defineForm({ age: { initial: undefined as number | undefined, parse: parseNumber } });
 */
export function parseNumber(typed: string): Parsed<number | undefined> {
  const text = toAscii(typed).replace('٫', '.');
  if (!text) return { value: undefined };
  const value = Number(text);
  // Number() also takes 0x1f, 0b1 and 0o7, which nobody means in a form.
  return Number.isFinite(value) && !/[box]/i.test(text) ? { value } : { error: NOT_A_NUMBER };
}
