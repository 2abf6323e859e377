import type { Parsed, TextFormat } from '../types';
import { toAscii } from './digits';
import { TEXT_MESSAGES, type TextMessages } from './messages';

const DAY_MS = 86_400_000;

/** Reads a day as `YYYY-MM-DD`, from that form or from day, month and year in the locale's order. Blank text gives `''`. */
export function parseDay(typed: string, locale: string | undefined, messages: Partial<TextMessages>): Parsed<string> {
  const { notADate, ambiguousDate, shortYear } = { ...TEXT_MESSAGES, ...messages };
  const text = toAscii(typed);
  if (!text) return { value: '' };
  const [, first = '', second = '', third = ''] =
    /^(\d{1,4}) *[-/.年] *(\d\d?) *[-/.月] *(\d{1,4})[.日]?$/.exec(text) ?? [];
  if (!first) return { error: notADate };
  let [year, month, day] = [first, second, third];
  if (first.length < 4) {
    if (third.length < 4) return { error: shortYear };
    const dayFirst = isDayFirst(locale) ?? (+first > 12 || +first === +second || (+second > 12 ? false : undefined));
    if (dayFirst === undefined) return { error: ambiguousDate };
    [year, month, day] = dayFirst ? [third, second, first] : [third, first, second];
  }
  const value = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  // Date would take 30 February for 2 March.
  return new Date(value).toJSON()?.startsWith(value) ? { value } : { error: notADate };
}

/** Nothing is known without a locale, or with one that puts the year first. */
function isDayFirst(locale: string | undefined): boolean | undefined {
  const first = locale && new Intl.DateTimeFormat(locale).formatToParts(0).find(({ type }) => type !== 'literal')?.type;
  return first === 'day' || (first === 'month' ? false : undefined);
}

/** An instant as a `datetime-local` input shows it: the time on this device's clock, with no zone. */
export function toLocalTime(date: Date): string {
  return new Date(+date - date.getTimezoneOffset() * 60_000).toJSON()?.replace(/(:00)?\.\d+Z$/, '') ?? '';
}

/**
 * Reads and shows a calendar date, for `<input type="date">` or for text. Its value is midnight UTC of that day in
 * every time zone. A date at local midnight, as `new Date(2025, 11, 31)` makes, is shown as its own day too.
 * @example defineForm({ due: { initial: undefined as Date | undefined, ...dateFormat() } });
 */
export function dateFormat(locale?: string, messages: Partial<TextMessages> = {}): TextFormat<Date | undefined> {
  return {
    parse(text) {
      const day = parseDay(text, locale, messages);
      return 'error' in day ? day : { value: day.value ? new Date(day.value) : undefined };
    },
    format(value) {
      if (!value) return '';
      const local = toLocalTime(value);
      return (+value % DAY_MS !== 0 && local.endsWith('T00:00') ? local : (value.toJSON() ?? '')).slice(0, 10);
    },
  };
}
