// A day is the same everywhere, and is kept as midnight UTC or as `YYYY-MM-DD`. An instant is shown on the device's clock.
import { dayOf, isDay, isRealDay, parseClockTime, toLocalTime } from '../text/clock-time';
import { dateFormat, parseDay } from '../text/date-format';
import { TEXT_MESSAGES, type TextMessages } from '../text/messages';
import type { TextFormat } from '../text/text-format';
import { defineKind, type FieldKind } from './field-kind';

function toDate(value: unknown): Date | undefined {
  const date = value instanceof Date ? value : new Date((value || Number.NaN) as string);
  return Number.isNaN(+date) ? undefined : date;
}

/** Some schemas take a day where they take an instant. */
const isDayText = (value: unknown): boolean => typeof value === 'string' && value.length === 10;

/** @param isInstant tells how a date is meant */
function dated(isInstant: (date: Date) => boolean): Pick<FieldKind, 'show' | 'dayOf'> {
  return {
    show(value, _, locale) {
      const date = toDate(value);
      if (!date) return String(value);
      return date.toLocaleString(locale, {
        dateStyle: 'medium',
        ...(isInstant(date) && !isDayText(value) ? { timeStyle: 'short' } : { timeZone: 'UTC' }),
      });
    },
    dayOf(value) {
      const date = toDate(value);
      return date ? (isInstant(date) && !isDayText(value) ? toLocalTime(date) : date.toJSON()).slice(0, 10) : '';
    },
  };
}

function clockFormat(messages: Partial<TextMessages> | undefined): TextFormat<unknown> {
  const error = messages?.notATime ?? messages?.notADate ?? TEXT_MESSAGES.notATime;
  return {
    parse: (text, _, previous) => parseClockTime(text, toDate(previous), error),
    format(value) {
      const date = toDate(value);
      return date ? (isDayText(value) ? `${value}T00:00` : toLocalTime(date)) : '';
    },
  };
}

/** What a date or a datetime-local input sends. The server's time zone is not the visitor's, so it is UTC. */
function fromText(text: string): Date | undefined {
  const [, day = '', time = 'T00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:(T[\d:.]+)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  return isRealDay(day) ? toDate(day + time + zone) : undefined;
}

const DATE = {
  fromText,
  fromJson: (value: unknown) =>
    value === '' || value === null || value === undefined || value instanceof Date ? value : new Date(value as string),
};

export const day: FieldKind = /* @__PURE__ */ defineKind(
  DATE,
  /* @__PURE__ */ dated(() => false),
  {
    name: 'day',
    is: ({ type, format }) => type === 'date' && format === 'date',
    typing: (_, locale, messages) => ({
      parse: (text) => dateFormat(locale, messages).parse(text),
      format: (value) => toDate(value)?.toJSON().slice(0, 10) ?? '',
    }),
  },
);

export const instant: FieldKind = /* @__PURE__ */ defineKind(
  DATE,
  /* @__PURE__ */ dated(() => true),
  {
    name: 'instant',
    is: ({ type, format }) => type === 'date' && format === 'datetime',
    typing: (_, __, messages) => clockFormat(messages),
  },
);

/** The schema does not say which it is, so each value does. */
export const date: FieldKind = /* @__PURE__ */ defineKind(
  DATE,
  /* @__PURE__ */ dated((value) => !isDay(value)),
  {
    name: 'date',
    is: ({ type }) => type === 'date',
    typing(_, locale, messages) {
      const { parse } = dateFormat(locale, messages);
      return {
        parse: (text, control, previous) =>
          text.includes('T')
            ? clockFormat(messages).parse(text, control, previous)
            : parse(text, control, toDate(previous)),
        format: (value) => (value instanceof Date ? dayOf(value) : ''),
      };
    },
  },
);

const ISO = { blank: () => '', fromText: (text: string) => text };

export const isoDay: FieldKind = /* @__PURE__ */ defineKind(
  ISO,
  /* @__PURE__ */ dated(() => false),
  {
    name: 'iso-day',
    is: ({ type, format }) => type === 'string' && format === 'date',
    typing: (_, locale, messages = {}) => ({ parse: (text) => parseDay(text, locale, messages) }),
  },
);

/** It is typed on the device's clock, and kept in UTC. */
export const isoInstant: FieldKind = /* @__PURE__ */ defineKind(
  ISO,
  /* @__PURE__ */ dated(() => true),
  {
    name: 'iso-instant',
    is: ({ type, format }) => type === 'string' && format === 'datetime',
    // What has a zone of its own, or is no time, is for the schema to judge as it is.
    fromText: (text) => (/T[\d:.]+$/.test(text) && fromText(text)?.toJSON()) || text,
    typing(_, __, messages) {
      const { parse, format } = clockFormat(messages);
      return {
        format,
        parse(text, control, previous) {
          if (previous && text === format(previous)) return { value: previous };
          const parsed = parse(text, control, previous);
          return 'error' in parsed ? parsed : { ...parsed, value: (parsed.value as Date | undefined)?.toJSON() ?? '' };
        },
      };
    },
  },
);
