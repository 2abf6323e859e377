// Plain words in place of a library's English ones. A message that the app has written or translated is left alone.
import type { TextMessages } from '../../model/index';
import type { Issue } from '../../model/internal';
import { toZodTerms } from './arktype-wording';

/** What a limit counts. */
export type Unit = 'characters' | 'items' | 'bytes' | 'number' | 'date';

export interface Limit {
  /** As it is to be shown. */
  limit: string;
  unit: Unit;
  inclusive: boolean;
  /** Whether a length must be just that. */
  exact: boolean;
}

export interface SchemaMessages extends TextMessages {
  /** For a missing answer, unless the schema has its own words. */
  required: string;
  /** For a box that must be ticked. */
  mustTick?: string;
  tooSmall?(limit: Limit): string;
  tooBig?(limit: Limit): string;
  notAMultiple?(step: string): string;
  /** `format` is Zod's name for it, such as `email`. */
  wrongFormat?(format: string): string;
  /** For text that lacks a given part. */
  wrongText?(part: string, where: 'start' | 'end' | 'anywhere'): string;
  notAnOption?: string;
  wrongFileType?: string;
  /** For two entries of a record or a set that are the same. */
  duplicate?: string;
  /** For a blank read-only field that `setErrors` has a `message` for, as from a store that requires it. */
  blankReadOnly?(label: string, message: string): string;
  /** For whatever else a schema refuses without saying why. */
  invalid?: string;
  /** Gives any of the schema's issues other words, or nothing to keep them. */
  issue?(issue: { code?: string; message: string }): string | undefined;
}

export type Wording = Required<Omit<SchemaMessages, keyof TextMessages | 'issue'>> & { notWhole: string };

/** Zod 3's words for a missing value. Zod 4's speak of types, so it is given the same. */
export const REQUIRED = 'Required';

const FORMATS: Record<string, string> = {
  email: 'an email address, such as name@example.org',
  url: 'a full web address, such as https://example.org',
  e164: 'a phone number with its country code, such as +4712345678',
  date: 'a real date, such as 2025-12-31',
  time: 'a time, such as 14:30',
  datetime: 'a real date and a time',
};

const count = ({ limit, unit }: Limit): string => `${limit} ${limit === '1' ? unit.slice(0, -1) : unit}`;

export const WORDING: Wording = {
  required: REQUIRED,
  mustTick: 'Tick this box to go on',
  tooSmall(limit) {
    if (limit.unit === 'date') return `Must be ${limit.inclusive ? `${limit.limit} or later` : `after ${limit.limit}`}`;
    if (limit.unit === 'number') return `Must be ${limit.inclusive ? 'at least' : 'more than'} ${limit.limit}`;
    return `${limit.unit === 'items' ? 'Add' : 'Use'} ${limit.exact ? 'exactly' : 'at least'} ${count(limit)}`;
  },
  tooBig(limit) {
    if (limit.unit === 'date')
      return `Must be ${limit.inclusive ? `${limit.limit} or earlier` : `before ${limit.limit}`}`;
    if (limit.unit === 'number') return `Must be ${limit.inclusive ? 'at most' : 'less than'} ${limit.limit}`;
    return limit.unit === 'bytes'
      ? `Choose a file of at most ${count(limit)}`
      : `Use ${limit.exact ? 'exactly' : 'at most'} ${count(limit)}`;
  },
  notAMultiple: (step) => `Must be a multiple of ${step}`,
  blankReadOnly: (label, message) => `${label} is read-only and has no value, which was refused: ${message}`,
  notWhole: 'Enter a whole number',
  wrongFormat: (format) => (Object.hasOwn(FORMATS, format) ? `Enter ${FORMATS[format]}` : 'Not in the expected format'),
  wrongText: (part, where) => `Must ${where === 'anywhere' ? 'contain' : `${where} with`} “${part}”`,
  notAnOption: 'Choose one of the options',
  wrongFileType: 'This kind of file is not accepted',
  duplicate: 'This is in the list already',
  invalid: 'This is not valid',
};

/** How the messages of Zod 4, Zod 3, Valibot and ArkType begin. */
const LIBRARY_WORDS =
  /^(Too (small|big): expected |Invalid [\w -]+: ([Ee]xpected|must|Received) |Invalid( input| email( address)?| URL| url| UUID| uuid| ISO \w+| date| time| datetime| E\.164 number| literal value, .*| enum value\. .*| discriminator value\. .*)?$|(String|Array|Set) must contain |(Number|BigInt|Date) must be |Expected \w+, received )/;

/** An issue with what the four libraries add to it. */
type Detailed = Issue & Record<string, unknown>;

function toLimit(issue: Detailed, bound: unknown, locale: string | undefined): Limit {
  const origin = String(issue.origin ?? (issue.kind === 'validation' ? originOf(issue.input) : issue.type));
  const units: Record<string, Unit> = {
    string: 'characters',
    array: 'items',
    set: 'items',
    file: 'bytes',
    date: 'date',
  };
  const unit = units[origin] ?? 'number';
  const date = (): string =>
    new Date(Number(bound)).toLocaleDateString(locale, { dateStyle: 'medium', timeZone: 'UTC' });
  const limit =
    unit === 'date'
      ? date()
      : (bound as number).toLocaleString(locale, {
          maximumFractionDigits: 20,
          useGrouping: Math.abs(Number(bound)) >= 10_000,
        });
  return {
    limit,
    unit,
    inclusive: issue.inclusive !== false && !/^[gl]t_/.test(String(issue.type)),
    exact: issue.exact === true,
  };
}

function originOf(input: unknown): string {
  return input instanceof Date
    ? 'date'
    : input instanceof Blob
      ? 'file'
      : typeof input === 'object'
        ? 'array'
        : typeof input;
}

/** What an issue is about. */
export interface Place {
  input: unknown;
  /** Whether it is shown as a percentage, a hundred times as large. */
  isFraction: boolean;
  isZod: boolean;
}

export function reword(given: Issue, place: Place, words: Wording, locale: string | undefined): string {
  const { input, isZod } = place;
  const shown = (bound: unknown): unknown => (place.isFraction ? Number((Number(bound) * 100).toPrecision(12)) : bound);
  const { message } = given;
  const isArkType = !isZod && message.startsWith('must ');
  const terms = isArkType ? toZodTerms(given, input) : undefined;
  const issue = (terms ?? given) as Detailed;
  const { code = String(issue.type), expected } = issue;
  if (message === REQUIRED || (input === undefined && (isArkType || LIBRARY_WORDS.test(message))))
    return words.required;
  if (isArkType && input === '') return words.required;
  if (isArkType && !terms) return `M${message.slice(1).replace(/ \(was .*\)$/, '')}`;
  if (!terms && !LIBRARY_WORDS.test(message)) return message;
  if (input === false) return words.mustTick;
  if (/^(too_small|min_|gt_|non_empty)/.test(code)) {
    const limit = toLimit(issue, shown(issue.minimum ?? issue.requirement ?? 1), locale);
    return input === '' && limit.unit === 'characters' ? words.required : words.tooSmall(limit);
  }
  if (/^(too_big|max_|lt_)/.test(code))
    return words.tooBig(toLimit(issue, shown(issue.maximum ?? issue.requirement), locale));
  if (/multiple_of/.test(code))
    return words.notAMultiple(String(shown(issue.divisor ?? issue.multipleOf ?? issue.requirement)));
  if (/^int(eger)?$/.test(String(expected ?? code))) return words.notWhole;
  if (input === '') return words.required;
  if (input instanceof Blob && /^(invalid_value|mime_type)$/.test(code)) return words.wrongFileType;
  if (/^(invalid_(enum_)?value|invalid_literal|picklist|enum|literal)$/.test(code)) return words.notAnOption;
  const affix = issue.prefix ?? issue.suffix ?? issue.includes;
  if (affix) return words.wrongText(String(affix), issue.prefix ? 'start' : issue.suffix ? 'end' : 'anywhere');
  const format =
    issue.format ?? issue.validation ?? (issue.kind === 'validation' && code !== 'check' && code.replace('iso_', ''));
  return format ? words.wrongFormat(String(format)) : words.invalid;
}
