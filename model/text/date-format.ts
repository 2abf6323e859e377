import { dayOf, isDay, isRealDay, moveToDay } from './clock-time';
import { toAscii } from './digits';
import { TEXT_MESSAGES, type TextMessages } from './messages';
import type { Parsed, TextFormat } from './text-format';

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
  return isRealDay(value) ? { value } : { error: notADate };
}

/** Nothing is known without a locale, or with one that puts the year first. */
function isDayFirst(locale: string | undefined): boolean | undefined {
  const first = locale && new Intl.DateTimeFormat(locale).formatToParts(0).find(({ type }) => type !== 'literal')?.type;
  return first === 'day' || (first === 'month' ? false : undefined);
}

/**
 * Reads and shows a calendar date, for `<input type="date">` or for text. Its value is midnight UTC of that day in
 * every time zone. Any other date is shown as its day on this device, and keeps its time when the day is changed.
 * @example defineForm({ due: { initial: undefined as Date | undefined, ...dateFormat() } });
 */
export function dateFormat(locale?: string, messages: Partial<TextMessages> = {}): TextFormat<Date | undefined> {
  return {
    parse(text, _, previous) {
      const day = parseDay(text, locale, messages);
      if ('error' in day) return day;
      if (!day.value) return { value: undefined };
      if (!previous || Number.isNaN(+previous) || isDay(previous)) return { value: new Date(day.value) };
      const moved = moveToDay(previous, day.value);
      // At midnight UTC it would pass for a day, and perhaps for another one than was typed.
      return { value: dayOf(moved) === day.value ? moved : new Date(+moved + 1) };
    },
    format: (value) => (value ? dayOf(value) : ''),
  };
}
