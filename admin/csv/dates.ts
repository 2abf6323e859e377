import { simplify } from './columns';
import { Unreadable } from './problems';

export type DayOrder = 'day' | 'month';

/** A date's text, then its time: hours, minutes, seconds, a fraction, AM or PM, and a zone. */
const WITH_TIME =
  /^(.*?)(?:(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?$/i;
const NUMERIC = /^(\d{1,4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d{1,4})[.日]?$/;
const MAX_LENGTH = 64;

function split(text: string): (string | undefined)[] {
  return (text.length <= MAX_LENGTH && WITH_TIME.exec(text.replace(/\s/g, ' '))?.slice(1)) || [];
}

/** Which comes first in a column, if some date in it shows that and none shows the opposite. */
export function findDayOrder(texts: Iterable<string>): DayOrder | undefined {
  const orders = new Set<DayOrder>();
  for (const text of texts) {
    const [, first = '', second = ''] = NUMERIC.exec(split(text)[0] ?? '') ?? [];
    if (first.length < 3 && +first > 12 !== +second > 12) orders.add(+first > 12 ? 'day' : 'month');
  }
  return orders.size === 1 ? [...orders][0] : undefined;
}

export function dayOrderOf(locale: string): DayOrder | undefined {
  const first = new Intl.DateTimeFormat(locale).formatToParts(0).find(({ type }) => type !== 'literal')?.type;
  return first === 'day' || first === 'month' ? first : undefined;
}

/** The months' numbers by their names, long and short, in English and in a locale. */
export function monthNamesOf(locale = 'en'): Map<string, number> {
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

/** A time with no zone is taken as UTC, so that a file means the same on every device. */
export function readDate(text: string, order: DayOrder | undefined, months: Map<string, number>): Date {
  const exact = new Date(text.endsWith('Z') ? text : Number.NaN);
  if (exact.toJSON() === text) return exact;
  const [dayText = '', hours = '0', minutes = '00', seconds = '00', fraction = '', half, zone = 'Z'] = split(text);
  const [year, month, day] = readDay(dayText, text, order, months);
  const iso = `${year}-${pad(month)}-${pad(day)}`;
  const hour = half && +hours <= 12 ? (+hours % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : +hours;
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : 'Z';
  const date = new Date(`${iso}T${pad(hour)}:${minutes}:${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}${offset}`);
  // Date would take 30 February for 2 March.
  if (Number.isNaN(+date) || !new Date(iso).toJSON()?.startsWith(iso)) throw notADate(text);
  return date;
}

const pad = (number: number | string): string => String(number).padStart(2, '0');

function notADate(text: string, hint = 'Write it like 2025-12-31.'): Unreadable {
  return new Unreadable('csv/not-a-date', `“${text}” is not a date. ${hint}`);
}

function readDay(
  day: string,
  text: string,
  order: DayOrder | undefined,
  months: Map<string, number>,
): [string, number, number] {
  if (/^\d{5}(\.\d+)?$/.test(day))
    throw notADate(text, "It may be a spreadsheet's count of days: format the column as dates, and save it again.");
  const [, first = '', second = '', third = ''] = NUMERIC.exec(day) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(day) ?? [];
  if (first.length === 4) return [first, +second, +third];
  if (!first) return readNamedDay(day, text, months);
  assertFullYear(third, text);
  const known = order ?? (+first > 12 || +first === +second ? 'day' : +second > 12 ? 'month' : undefined);
  if (known) return known === 'day' ? [third, +second, +first] : [third, +first, +second];
  throw new Unreadable(
    'csv/ambiguous-date',
    `“${text}” is ambiguous: either number could be the day or the month. Name the file's locale, or write it like 2025-12-31.`,
  );
}

function readNamedDay(day: string, text: string, months: Map<string, number>): [string, number, number] {
  const month = day
    .match(/[\p{L}\p{M}]{3,}/gu)
    ?.map((word) => months.get(simplify(word)))
    .findLast(Boolean);
  const [first = '', second = '', ...more] = day.match(/\d+/g) ?? [];
  if (!month || !second || more.length > 0) throw notADate(text);
  if (first.length === 4) return [first, month, +second];
  assertFullYear(second, text);
  return [second, month, +first];
}

function assertFullYear(year: string, text: string): void {
  if (year.length !== 4)
    throw new Unreadable(
      'csv/ambiguous-date',
      `“${text}” is ambiguous: its year has no century. Write the year with four digits.`,
    );
}
