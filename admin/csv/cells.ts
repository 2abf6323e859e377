import { kindOf, type SchemaField } from '../../model/index';
import { reviveValue } from '../../model/internal';
import type { CsvField } from './columns';
import { dateHabitsOf, readDate } from './dates';
import { NULL, unguard } from './guard';
import { type DecimalMark, decimalMarkOf, findDecimalMark, type MarkRule, readNumber } from './numbers';
import { Unreadable } from './problems';

/** Reads a cell that is not blank. It throws an `Unreadable`. */
export type CellReader = (cell: string) => unknown;

/** What is known of how a file writes numbers and dates. */
export interface Habits {
  locale: string | undefined;
  delimiter: string;
  /** What its other number columns show. */
  fileMark: DecimalMark | undefined;
}

const TRUE = /^(true|t|yes|y|1|x|on|✓|wahr|ja|vrai|oui|verdadero|s[ií]|vero|sim)$/i;
const FALSE = /^(false|f|no|n|0|off|falsch|nein|faux|non|falso|nee|não)$/i;
/** What people put for no value. In a text column it is text. */
const NOTHING = /^(n\/?a|#n\/a|null|none|nan|-|–|—)$/i;

/** `column` is the trimmed text of all the column's cells, which settle what one alone would leave open. */
export function createCellReader(field: CsvField, column: () => string[], habits: Habits): CellReader {
  const { info } = field;
  const read = createTextReader(field, column, habits);
  const isText = /^(text|choice)$/.test(kindOf(info).name) && info.format !== 'datetime-local';
  return (cell) => {
    if (cell === NULL) return null;
    const text = unguard(cell);
    return !isText && (text === '' || (text.length < 5 && info.type !== 'other' && NOTHING.test(text)))
      ? undefined
      : read(text);
  };
}

function createTextReader(field: CsvField, column: () => string[], habits: Habits): (text: string) => unknown {
  const { info } = field;
  const { name, dayOf } = kindOf(info);
  if (name === 'number') {
    const mark = chooseMark(findDecimalMark(column()), habits);
    return (text) => readNumber(text, mark);
  }
  if (dayOf) {
    const dateHabits = dateHabitsOf(column(), habits.locale);
    return (text) => {
      const { date, day } = readDate(text, dateHabits);
      if (name === 'iso-day' || name === 'day') return name === 'day' ? new Date(day) : day;
      if (name !== 'iso-instant') return date;
      return /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/.test(text) ? text : date.toISOString();
    };
  }
  if (name === 'boolean') return readBoolean;
  if (name === 'choice') return createOptionReader(info);
  return name === 'text' ? (text) => text : (text) => readJson(text, field);
}

function chooseMark(shown: DecimalMark | 'both' | undefined, { locale, delimiter, fileMark }: Habits): MarkRule {
  const stated = locale === undefined ? undefined : decimalMarkOf(locale);
  if (shown === 'both') return stated;
  if (shown && stated && shown !== stated) return 'contradicted';
  // Spreadsheets write semicolons or tabs where the comma marks decimals, so there a point proves nothing.
  return shown ?? stated ?? fileMark ?? (delimiter === ';' || delimiter === '\t' ? undefined : 'point-only');
}

function readBoolean(text: string): boolean {
  if (TRUE.test(text) || FALSE.test(text)) return TRUE.test(text);
  throw new Unreadable('csv/not-a-boolean', `“${text}” is neither yes nor no.`);
}

/** Without case, accents and what separates words. Signs, and whatever stands between digits, have a meaning. */
function loosely(name: string): string {
  return name
    .toLowerCase()
    .normalize('NFD')
    .replace(/([\p{sc=Latin}\p{sc=Greek}])\p{M}+/gu, '$1')
    .replace(/[\s_]+/g, ' ')
    .replace(/([\p{L}\p{M}]) ?[-‐‑–] ?(?=\p{L})|(\p{L})[-‐‑](?=\p{N})|(\p{N})[-‐‑](?=\p{L})/gu, '$1$2$3')
    .replace(/(\P{N}) (?=.)|(\p{N}) (?=\P{N})/gu, '$1$2');
}

/** Text that names no one option is left for the schema to refuse. */
function createOptionReader({ options = [], labels = {} }: SchemaField): (text: string) => unknown {
  const exact = new Map(options.map((option) => [String(option), option]));
  return (text) => {
    if (exact.has(text)) return exact.get(text);
    const alike = options.filter((option) =>
      [option, labels[String(option)]].some((name) => name !== undefined && loosely(String(name)) === loosely(text)),
    );
    return alike.length === 1 ? alike[0] : text;
  };
}

function readJson(text: string, { info, shape }: CsvField): unknown {
  const isList = info.type === 'array';
  if (isList && text[0] !== '[' && /^(string|enum)$/.test(info.item?.type ?? ''))
    return text
      .split(/[,;|]/)
      .map((item) => item.trim())
      .filter(Boolean);
  try {
    // Digits that no number can hold stay text, for a schema that wants a bigint.
    return /^-?\d{16,}$/.test(text) && String(Number(text)) !== text
      ? text
      : reviveValue(shape, JSON.parse(text), 'input');
  } catch {
    if (info.type === 'other') return text;
    throw new Unreadable('csv/not-json', `“${text.slice(0, 40)}” is not JSON, which this column needs.`);
  }
}
