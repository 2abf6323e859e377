import { numberFormat } from '../../model/index';
import { Unreadable } from './problems';

export type DecimalMark = '.' | ',';

/** Could be a little over one, or a little over a thousand. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN = /^-?\d{1,15}(\.\d+)?(e[+-]?\d+)?$/i;
const anyFormat = /* @__PURE__ */ numberFormat();

/** Signs for a part of a currency's unit, such as cents, are not among them: 50¢ is not 50. */
const CURRENCY = /(?![¢￠₥₰])\p{Sc}/u;

/** Takes off one currency sign that stands before all the digits or after them. */
function withoutCurrency(text: string): string {
  const found = CURRENCY.exec(text);
  if (!found) return text;
  const [before, after] = [text.slice(0, found.index).trim(), text.slice(found.index + found[0].length).trim()];
  return /^[(+−-]?$/.test(before) || /^[)-]?$/.test(after) ? before + after : text;
}

/** Without a currency sign, and with an accountant's ways to write a minus made plain. */
function bare(text: string): string {
  return withoutCurrency(text)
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

/** What settles a number that could be read two ways. `'point-only'` settles only those with a point. */
export type MarkRule = DecimalMark | 'point-only' | 'contradicted' | undefined;

export function readNumber(given: string, mark: MarkRule): number {
  const text = PLAIN.test(given) ? given : bare(given);
  if (AMBIGUOUS.test(text)) {
    const decimal = mark === 'point-only' ? text.includes('.') && '.' : mark;
    if (decimal && decimal !== 'contradicted')
      return Number(text.replace(/[.,]/, (each) => (each === decimal ? '.' : '')));
    const hint =
      mark === 'contradicted' ? 'Other numbers in its column contradict the locale.' : "Name the file's locale.";
    throw new Unreadable(
      'csv/ambiguous-number',
      `“${given}” is ambiguous: “${/[.,]/.exec(text)}” could mark decimals or thousands. ${hint}`,
    );
  }
  if ((PLAIN.test(text) || String(Number(text)) === text) && Number.isFinite(Number(text))) return Number(text);
  const parsed = anyFormat.parse(text.replace(/^([+-]?\d+),(\d+e[+-]?\d+)$/i, '$1.$2'));
  if ('value' in parsed && parsed.value !== undefined) return parsed.value;
  throw new Unreadable('csv/not-a-number', `“${given}” is not a number that can be read exactly.`);
}
