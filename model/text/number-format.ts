import { toAscii } from './digits';
import { TEXT_MESSAGES, type TextMessages } from './messages';
import { parseNumber } from './parse-number';
import type { Parsed, TextFormat } from './text-format';

/** Groups of three, or of two before the last three as in India. */
const GROUPED = /^[1-9]\d{0,2}((_\d{3})+|(_\d\d)+_\d{3})$/;

/**
 * Reads and shows numbers as `locale` writes them. With no locale, it reads whatever has only one meaning, and takes a
 * lone point as decimal.
 * @example defineForm({ price: { initial: 0, ...numberFormat('de') } }); // reads 1.234,5
 */
export function numberFormat(locale?: string, messages: Partial<TextMessages> = {}): TextFormat<number | undefined> {
  const { notANumber, ambiguousNumber, tooManyDigits } = { ...TEXT_MESSAGES, ...messages };
  const decimal = locale && (0.5).toLocaleString(locale).includes(',') ? ',' : '.';
  const example = `1234${decimal}5`;

  function parse(typed: string, control?: { type: string }): Parsed<number | undefined> {
    // A number input gives a point and no grouping, whatever it shows.
    if (control?.type === 'number' || control?.type === 'range') return parseNumber(typed);
    const text = toAscii(typed);
    const [, sign, body] = /^([+-]?)\s*([\d\s.,'’٫٬]*\d[.,٫]?)$/.exec(text) ?? [];
    if (!body) {
      const plain = parseNumber(text.replace(decimal, '.'));
      return 'value' in plain ? plain : { error: notANumber(example) };
    }
    const point = body.includes('٫') ? '٫' : locale ? decimal : guessDecimal(body);
    const [whole = '', fraction = '', ...extra] = body.split(point ?? '.');
    const groups = whole.replace(/\D/g, '_');
    const isUniform = new Set(whole.replace(/\s/g, ' ').match(/\D/g)).size <= 1;
    if (
      !point ||
      extra.length > 0 ||
      /\D/.test(fraction) ||
      !isUniform ||
      (groups.includes('_') && !GROUPED.test(groups))
    ) {
      const separator = body.match(/[.,]/g)?.findLast((mark) => mark !== point);
      return { error: separator ? ambiguousNumber(separator, example) : notANumber(example) };
    }
    const value = Number(`${sign}${groups.replaceAll('_', '')}.${fraction}0`);
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? { error: tooManyDigits } : { value };
  }

  return { parse, format: (value) => String(value ?? '').replace('.', decimal) };
}

/** Which mark is the decimal one, or nothing where a lone comma could be either. */
function guessDecimal(body: string): string | undefined {
  const marks: string[] = body.match(/[.,]/g) ?? [];
  const last = marks.at(-1) ?? '.';
  if (marks.indexOf(last) < marks.length - 1) return last === '.' ? ',' : '.';
  return /^[1-9]\d{0,2},\d{3}$/.test(body) ? undefined : last;
}
