import { numberFormat } from '../../forms/index';
import { Unreadable } from './problems';

export type DecimalMark = '.' | ',';

/** Could be a little over one, or a little over a thousand. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN = /^-?\d{1,15}(\.\d+)?(e[+-]?\d+)?$/i;
const anyFormat = /* @__PURE__ */ numberFormat();

/** Without a currency sign, and with an accountant's ways to write a minus made plain. */
function bare(text: string): string {
  return text
    .replace(/\p{Sc}/gu, '')
    .trim()
    .replace(/^−/, '-')
    .replace(/^\((.+)\)$|^([^-]+)-$/, '-$1$2');
}

/** The decimal mark that some numbers show beyond doubt, unless they show both. */
export function findDecimalMark(texts: Iterable<string>): DecimalMark | 'both' | undefined {
  let found: DecimalMark | undefined;
  for (const given of texts) {
    const text = PLAIN.test(given) ? given : bare(given);
    const last = /^[-+\d\s.,'’]*([.,])\d+$/.exec(text)?.[1] as DecimalMark | undefined;
    if (!last || AMBIGUOUS.test(text)) continue;
    const isRepeated = text.indexOf(last) !== text.lastIndexOf(last);
    const mark = isRepeated === (last === '.') ? ',' : '.';
    if (found && found !== mark) return 'both';
    found = mark;
  }
  return found;
}

export function decimalMarkOf(locale: string): DecimalMark {
  return (0.5).toLocaleString(locale).includes(',') ? ',' : '.';
}

/** `mark` settles a number that could be read two ways. `'point-only'` settles only those with a point. */
export function readNumber(given: string, mark: DecimalMark | 'point-only' | undefined): number {
  const text = PLAIN.test(given) ? given : bare(given);
  if (AMBIGUOUS.test(text)) {
    const decimal = mark === 'point-only' ? text.includes('.') && '.' : mark;
    if (decimal) return Number(text.replace(/[.,]/, (each) => (each === decimal ? '.' : '')));
    throw new Unreadable(
      'csv/ambiguous-number',
      `“${given}” is ambiguous: “${/[.,]/.exec(text)}” could mark decimals or thousands. Name the file's locale.`,
    );
  }
  if ((PLAIN.test(text) || String(Number(text)) === text) && Number.isFinite(Number(text))) return Number(text);
  const parsed = anyFormat.parse(text.replace(/^([+-]?\d+),(\d+e[+-]?\d+)$/i, '$1.$2'));
  if ('value' in parsed && parsed.value !== undefined) return parsed.value;
  throw new Unreadable('csv/not-a-number', `“${given}” is not a number that can be read exactly.`);
}
