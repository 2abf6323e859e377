import { kindOf } from '../../model/index';
import { isObject, type Schema } from '../schema';
import { type CellReader, createCellReader } from './cells';
import type { CsvField } from './columns';
import { markObject, TOTAL } from './guard';
import { findDecimalMark } from './numbers';
import type { Pace } from './pace';
import { type CsvError, Unreadable } from './problems';
import { BROKEN_QUOTE, type CsvRow, type CsvTable, describeSpan } from './table';

type Row = Record<string, unknown>;
type Issue = {
  message: string;
  path?: readonly unknown[];
  expected?: unknown;
  /** Why each of a union's options failed, in Zod 4 and in Zod 3. */
  errors?: Issue[][];
  unionErrors?: { issues: Issue[] }[];
};

export interface Mapped {
  field: CsvField;
  /** Its position in the file, if it has a column. */
  index: number | undefined;
}

export interface RowOptions {
  locale?: string;
  defaults?(): Row;
  onProgress?(done: number, total: number): void;
}

export interface Converted<T> {
  rows: T[];
  /** The line of each of `rows`. */
  lines: number[];
  errors: CsvError[];
}

/** Turns a table's rows into records. A row with a fault gives errors and no record. */
export async function convertRows<T>(
  table: CsvTable,
  schema: Schema,
  mapped: Mapped[],
  options: RowOptions,
  pace: Pace,
): Promise<Converted<T>> {
  const textsOf = (index: number | undefined): string[] =>
    index === undefined ? [] : table.rows.map(({ cells }) => cells[index]?.trim() ?? '');
  const marks = new Set<string | undefined>();
  for (const { field, index } of mapped) {
    if (field.info.type === 'number') marks.add(findDecimalMark(textsOf(index)));
    if (pace.isDue()) await pace.rest();
  }
  marks.delete(undefined);
  const fileMark = marks.size === 1 ? (['.', ','] as const).find((mark) => marks.has(mark)) : undefined;
  const readers: CellReader[] = [];
  for (const { field, index } of mapped) {
    readers.push(
      createCellReader(field, () => textsOf(index), { locale: options.locale, delimiter: table.delimiter, fileMark }),
    );
    if (pace.isDue()) await pace.rest();
  }

  const result: Converted<T> = { rows: [], lines: [], errors: [] };
  const errorAt = ({ line, cells }: CsvRow, at: Mapped | undefined, code: string, message: string): CsvError => {
    const place =
      at?.index === undefined ? undefined : { column: table.header.cells[at.index], value: cells[at.index] };
    return { line, ...place, field: at?.field.key, code, message };
  };

  async function convert(row: CsvRow): Promise<void> {
    if (
      row === table.rows.at(-1) &&
      !row.isBroken &&
      TOTAL.test(row.cells[0]?.trim() ?? '') &&
      row.cells.some((cell) => !cell.trim())
    ) {
      return void result.errors.push(
        errorAt(row, undefined, 'csv/bad-row', 'This looks like a row of totals, so it is left out.'),
      );
    }
    const misfit = findMisfit(row, table.header.cells.length, mapped);
    if (misfit) return void result.errors.push(errorAt(row, undefined, 'csv/bad-row', misfit + describeSpan(row)));
    const input = options.defaults?.() ?? {};
    const failed = new Set<Mapped | undefined>();
    const isMark = mapped.map(({ field, index = -1 }) => readObjectMark(input, field, row.cells[index] ?? ''));
    mapped.forEach((each, i) => {
      if (isMark[i]) return;
      const cell = row.cells[each.index ?? -1] ?? '';
      try {
        const value = cell.trim() ? readers[i]?.(cell) : undefined;
        if (value !== undefined) setAt(input, each.field.path, value);
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        failed.add(each);
        result.errors.push(errorAt(row, each, error.code, error.message));
      }
    });
    for (const { field } of mapped) fillBlank(input, field);

    let outcome = await schema['~standard'].validate(input);
    const owner = (issue: Issue): Mapped | undefined =>
      mapped.find(({ field }) => `${keyOf(issue)}.`.startsWith(`${field.key}.`));
    if (outcome.issues) {
      const retry = structuredClone(input);
      const mended = outcome.issues.filter((issue) => mend(retry, issue, mapped));
      const second = mended.length > 0 ? await schema['~standard'].validate(retry) : outcome;
      const stillWrong = new Set(second.issues?.map(keyOf));
      outcome = second.issues
        ? { issues: outcome.issues.filter((issue) => stillWrong.has(keyOf(issue)) || !mended.includes(issue)) }
        : second;
      if (outcome.issues?.length === 0) outcome = second;
    }
    for (const issue of outcome.issues ?? []) {
      const at = owner(issue);
      const isBlank =
        at && (getAt(input, at.field.path) ?? '') === '' && (at.field.info.type !== 'string' || at.field.info.format);
      if (!at || !failed.has(at))
        result.errors.push(errorAt(row, at, 'csv/invalid', isBlank ? 'A value is required.' : issue.message));
    }
    if (outcome.issues || failed.size > 0) return;
    result.rows.push(outcome.value as T);
    result.lines.push(row.line);
  }

  for (const [done, row] of table.rows.entries()) {
    await convert(row);
    if (!pace.isDue()) continue;
    options.onProgress?.(done, table.rows.length);
    await pace.rest();
  }
  options.onProgress?.(table.rows.length, table.rows.length);
  return result;
}

function findMisfit({ cells, isBroken }: CsvRow, width: number, mapped: Mapped[]): string | undefined {
  if (isBroken) return BROKEN_QUOTE;
  if (cells.length === width) return;
  const counts = `The header has ${width} cells, and this row ${cells.length}.`;
  if (cells.slice(width).some((cell) => cell.trim()))
    return `${counts} Put quotes around text that holds the separator.`;
  // Some programs leave blanks off the end of a row, but so does a file that was cut short.
  if (mapped.some(({ field, index = -1 }) => index >= cells.length && !field.isOptional)) return counts;
}

function pathOf({ path = [] }: Issue): string[] {
  return path.map((part) => String(isObject(part) ? part.key : part));
}

function keyOf(issue: Issue): string {
  return pathOf(issue).join('.');
}

function getAt(row: unknown, path: string[]): unknown {
  return path.reduce((at, key) => (isObject(at) && Object.hasOwn(at, key) ? at[key] : undefined), row);
}

function setAt(row: Row, [key, ...rest]: string[], value: unknown): void {
  if (key === undefined || key === '__proto__') return;
  if (rest.length > 0 && !isObject(getAt(row, [key]))) row[key] = {};
  if (rest.length > 0) setAt(row[key] as Row, rest, value);
  else row[key] = value;
}

/** If a cell says that an object around its field is `null` or empty, this makes it so. */
function readObjectMark(input: Row, { groups }: CsvField, cell: string): boolean {
  if (cell[0] !== '\\') return false;
  for (const { key, path } of groups) {
    if (cell === markObject(key, 'null')) setAt(input, path, null);
    else if (cell === markObject(key, '{}')) setAt(input, path, getAt(input, path) ?? {});
    else continue;
    return true;
  }
  return cell === markObject('', '{}');
}

/** What a blank is in a field that must have a value, as in a form, and in the objects around it that must. */
function fillBlank(input: Row, field: CsvField): void {
  const isMissing = ({ info, path }: CsvField): boolean =>
    info.required && getAt(input, path) === undefined && isObject(getAt(input, path.slice(0, -1)));
  for (const group of field.groups) if (isMissing(group)) setAt(input, group.path, {});
  if (!isMissing(field)) return;
  const { info, path } = field;
  const blank = kindOf(info).blank();
  if (blank !== undefined) setAt(input, path, blank);
}

/** Makes a date of one written as export does, where the schema asks for it: in a record, a tuple or a union. */
function mendDates(input: Row, issue: Issue, above: string[] = []): boolean {
  const path = [...above, ...pathOf(issue)];
  const text = getAt(input, path);
  if (issue.expected === 'date' && typeof text === 'string') {
    const date = new Date(text);
    if (![text, `${text}T00:00:00.000Z`].includes(date.toJSON())) return false;
    setAt(input, path, date);
    return true;
  }
  return [
    ...(issue.errors?.flat() ?? []).map((inner) => mendDates(input, inner, path)),
    ...(issue.unionErrors?.flatMap(({ issues }) => issues) ?? []).map((inner) => mendDates(input, inner)),
  ].includes(true);
}

/** Tries what the fields' descriptions cannot tell: that a blank is `null`, a number a bigint, or text a date. */
function mend(input: Row, issue: Issue, mapped: Mapped[]): boolean {
  if (mendDates(input, issue)) return true;
  const key = keyOf(issue);
  const inside = mapped.filter(({ field }) => `${field.key}.`.startsWith(`${key}.`));
  const path = inside[0]?.field.path.slice(0, issue.path?.length);
  const value = path && getAt(input, path);
  if (!path || !key) return false;
  if (issue.expected === 'bigint' && /^-?\d+$/.test(String(value))) setAt(input, path, BigInt(value as string));
  else if (value === undefined && inside.every(({ field }) => field.isOptional)) setAt(input, path, null);
  else return false;
  return true;
}
