import { simplify } from './columns';
import { Unreadable } from './problems';

export type DayOrder = 'day' | 'month';

/** A date's text, then its time: hours, minutes, seconds, a fraction, AM or PM, and a zone. */
const WITH_TIME =
  /^(.*?)(?:(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?$/i;
const NUMERIC = /^(\d{1,4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d{1,4})[.日]?$/;
const MAX_LENGTH = 64;
/** Ordinals' endings, connecting words and short weekdays that people write and `Intl` does not. */
const FILLERS =
  'st nd rd th er re e eme o ste of the on at d de del den der dem am um le el il op om a la las as alle tues weds thur thurs';

function split(text: string): (string | undefined)[] {
  return (text.length <= MAX_LENGTH && WITH_TIME.exec(text.replace(/\s/g, ' '))?.slice(1)) || [];
}

/** What is known of how a column writes dates. */
export interface DateHabits {
  /** Which comes first by the locale. */
  stated: DayOrder | undefined;
  /** Which comes first by the column's own dates. */
  shown: DayOrder | undefined;
  months: Map<string, number>;
  /** The other words that a date may have: the days of the week, and what joins its parts. */
  fillers: Set<string>;
}

export function dateHabitsOf(column: Iterable<string>, locale: string | undefined): DateHabits {
  return {
    stated: locale ? dayOrderOf(locale) : undefined,
    shown: findDayOrder(column),
    months: monthNamesOf(locale),
    fillers: fillersOf(locale),
  };
}

/** The order of two numbers, if only one of them can be a month and the other can be a day. */
function orderOf(first: number, second: number): DayOrder | undefined {
  const [low, high] = [Math.min(first, second), Math.max(first, second)];
  if (low >= 1 && low <= 12 && high > 12 && high <= 31) return first > second ? 'day' : 'month';
}

/** Which comes first in a column, if some date in it shows that and none shows the opposite. */
function findDayOrder(texts: Iterable<string>): DayOrder | undefined {
  const orders = new Set<DayOrder>();
  for (const text of texts) {
    const [, first = '', second = ''] = NUMERIC.exec(split(text)[0] ?? '') ?? [];
    const order = first.length < 3 && orderOf(+first, +second);
    if (order) orders.add(order);
  }
  return orders.size === 1 ? [...orders][0] : undefined;
}

function dayOrderOf(locale: string): DayOrder | undefined {
  const first = new Intl.DateTimeFormat(locale).formatToParts(0).find(({ type }) => type !== 'literal')?.type;
  return first === 'day' || first === 'month' ? first : undefined;
}

const wordsOf = (text: string): string[] => (text.match(/[\p{L}\p{M}]+/gu) ?? []).map(simplify);

function fillersOf(locale = 'en'): Set<string> {
  const words = new Set(FILLERS.split(' '));
  const styles = [{ dateStyle: 'full', timeStyle: 'short' }, { dateStyle: 'medium' }, { weekday: 'short' }] as const;
  for (const language of ['en', locale]) {
    for (const style of styles) {
      const format = new Intl.DateTimeFormat(language, { ...style, timeZone: 'UTC', calendar: 'gregory' });
      for (let day = 1; day <= 7; day++) {
        for (const { type, value } of format.formatToParts(Date.UTC(2001, 0, day)))
          if (type === 'weekday' || type === 'literal') for (const word of wordsOf(value)) words.add(word);
      }
    }
  }
  return words;
}

/** The months' numbers by their names, long and short, in English and in a locale. */
function monthNamesOf(locale = 'en'): Map<string, number> {
  const names = new Map([['sept', 9]]);
  for (const language of ['en', locale]) {
    for (const month of ['long', 'short'] as const) {
      // With a day and without, since some languages inflect the name.
      for (const day of [undefined, 'numeric'] as const) {
        const format = new Intl.DateTimeFormat(language, { month, day, timeZone: 'UTC', calendar: 'gregory' });
        for (let i = 0; i < 12; i++) {
          const name = format.formatToParts(Date.UTC(2001, i, 1)).find(({ type }) => type === 'month')?.value;
          names.set(simplify(name ?? ''), i + 1);
        }
      }
    }
  }
  return names;
}

/** The instant, and the day as it is written. A time with no zone is UTC, so that a file means the same on every device. */
export function readDate(text: string, habits: DateHabits): { date: Date; day: string } {
  const exact = new Date(text.endsWith('Z') ? text : Number.NaN);
  if (exact.toJSON() === text) return { date: exact, day: text.slice(0, text.indexOf('T')) };
  const [dayText = '', hours = '0', minutes = '00', seconds = '00', fraction = '', half, zone = 'Z'] = split(text);
  const [year, month, day] = readDay(dayText, text, habits);
  const iso = `${year}-${pad(month)}-${pad(day)}`;
  const hour = half && +hours <= 12 ? (+hours % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : +hours;
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : 'Z';
  const date = new Date(`${iso}T${pad(hour)}:${minutes}:${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}${offset}`);
  // Date would take 30 February for 2 March.
  if (Number.isNaN(+date) || !new Date(iso).toJSON()?.startsWith(iso)) throw notADate(text);
  return { date, day: iso };
}

const pad = (number: number | string): string => String(number).padStart(2, '0');

function notADate(text: string, hint = 'Write it like 2025-12-31.'): Unreadable {
  return new Unreadable('csv/not-a-date', `“${text}” is not a date. ${hint}`);
}

function readDay(day: string, text: string, habits: DateHabits): [string, number, number] {
  if (/^\d{5}(\.\d+)?$/.test(day))
    throw notADate(text, "It may be a spreadsheet's count of days: format the column as dates, and save it again.");
  const [, first = '', second = '', third = ''] = NUMERIC.exec(day) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(day) ?? [];
  if (first.length === 4) return [first, +second, +third];
  if (!first) return readNamedDay(day, text, habits);
  assertFullYear(third, text);
  const { stated, shown } = habits;
  const own = orderOf(+first, +second);
  if (stated && own && own !== stated)
    throw new Unreadable(
      'csv/not-a-date',
      `“${text}” has the ${own} first, so its column contradicts the locale, which has the ${stated} first.`,
    );
  const isOpen = +first !== +second && +first <= 12 && +second <= 12;
  if (isOpen && stated && shown && shown !== stated)
    throw new Unreadable(
      'csv/ambiguous-date',
      `“${text}” is ambiguous: its column contradicts the locale. Other dates have the ${shown} first, and the locale the ${stated}.`,
    );
  const known = isOpen ? (stated ?? shown) : (own ?? 'day');
  if (known) return known === 'day' ? [third, +second, +first] : [third, +first, +second];
  throw new Unreadable(
    'csv/ambiguous-date',
    `“${text}” is ambiguous: either number could be the day or the month. Name the file's locale, or write it like 2025-12-31.`,
  );
}

function readNamedDay(day: string, text: string, { months, fillers }: DateHabits): [string, number, number] {
  const words = wordsOf(day);
  const isMonth = (word: string): boolean => word.length > 2 && months.has(word);
  const named = words.filter(isMonth);
  // In Spanish, French and Italian, "mar" is Tuesday as well as March.
  const isTuesday = named.length === 2 && /^mar\b/i.test(day) && fillers.has('mar');
  const month = named.length === 1 || isTuesday ? months.get(named.at(-1) as string) : undefined;
  const [first = '', second = '', ...more] = day.match(/\d+/g) ?? [];
  // "Before", "<" or "?" would make it something other than that day.
  const isQualified =
    words.some((word) => !isMonth(word) && !fillers.has(word)) || /[^\p{L}\p{M}\d ,،./_'’()°–-]|^[–-]|[–-]$/u.test(day);
  if (!month || !second || more.length > 0 || isQualified) throw notADate(text);
  const [year, date] = first.length === 4 ? [first, +second] : [second, +first];
  assertFullYear(year, text);
  if (isTuesday && new Date(Date.UTC(+year, month - 1, date)).getUTCDay() !== 2) throw notADate(text);
  return [year, month, date];
}

function assertFullYear(year: string, text: string): void {
  if (year.length !== 4)
    throw new Unreadable(
      'csv/ambiguous-date',
      `“${text}” is ambiguous: its year has no century. Write the year with four digits.`,
    );
}
