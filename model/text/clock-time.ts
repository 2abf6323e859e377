// An instant as the clock of this device shows it.
import { toAscii } from './digits';
import type { Parsed } from './text-format';

const DAY_MS = 86_400_000;
const CLOCK_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?$/;

/** A calendar day is kept as midnight UTC. */
export function isDay(date: Date): boolean {
  return +date % DAY_MS === 0;
}

function toClock(date: Date): string {
  return new Date(+date - date.getTimezoneOffset() * 60_000).toJSON()?.slice(0, -1) ?? '';
}

/** As a `datetime-local` input shows it: with no zone, and no seconds unless it has some. */
export function toLocalTime(date: Date): string {
  return toClock(date).replace(/(:00)?\.\d+$/, '');
}

/** The `YYYY-MM-DD` that a date stands for: its own if it is a day, and otherwise the one on this device. */
export function dayOf(date: Date): string {
  return (isDay(date) ? (date.toJSON() ?? '') : toClock(date)).slice(0, 10);
}

/** Whether `YYYY-MM-DD` is in the calendar. Date would take 30 February for 2 March. */
export function isRealDay(day: string): boolean {
  return new Date(day).toJSON()?.startsWith(day) === true;
}

/** Of the two instants that a repeated hour has, the one in the offset of `previous`. */
function atClock(clock: string, previous: Date | undefined): Date {
  const kept = previous && new Date(Date.parse(`${clock}Z`) + previous.getTimezoneOffset() * 60_000);
  return kept && kept.getTimezoneOffset() === previous.getTimezoneOffset() ? kept : new Date(clock);
}

/** The same time on this device's clock, on another day. */
export function moveToDay(date: Date, day: string): Date {
  return day === dayOf(date) ? date : atClock(day + toClock(date).slice(10), date);
}

/** Reads a day with a time. One that the clocks skip becomes the time after the gap. */
export function parseClockTime(typed: string, previous: Date | undefined, error: string): Parsed<Date | undefined> {
  const text = toAscii(typed);
  if (!text) return { value: undefined };
  if (previous && text === toLocalTime(previous)) return { value: previous };
  const [, day = '', time, zone] = CLOCK_TIME.exec(text) ?? [];
  const value = zone ? new Date(`${day}T${time}${zone}`) : atClock(`${day}T${time}`, previous);
  if (!isRealDay(day) || Number.isNaN(+value)) return { error };
  return zone || toClock(value).startsWith(`${day}T${time}`) ? { value } : { value, settled: toLocalTime(value) };
}
