import { encodeValue, readRecordShape, toPlainValue } from '../../model/internal';
import { HaversackError } from '../../runtime/index';
import { isObject, type Schema, valueAt } from '../schema';
import { type CsvField, csvFieldsOf } from './columns';
import { EMPTY, guard, markObject, NULL } from './guard';
import { decimalMarkOf } from './numbers';

export interface ExportOptions {
  /** For a locale with a decimal comma, numbers get one, and cells are separated by semicolons. */
  locale?: string;
}

/**
 * Writes records as CSV that a spreadsheet opens as UTF-8, and in which no cell is a formula. `importCsv` reads it
 * back to the same records, unless the schema has a transform that is no codec. Files are left out.
 * @example download(new Blob([exportCsv(airports.items(), Airport)], { type: 'text/csv' }));
 */
export function exportCsv(rows: Iterable<object>, schema: Schema, { locale }: ExportOptions = {}): string {
  const fields = csvFieldsOf(schema);
  const hasComma = locale !== undefined && decimalMarkOf(locale) === ',';
  const marksNull = fields.map((field) => needsNullMark(schema, field));
  // The innermost first, since a mark on one also shows that those around it are there.
  const groups = [...new Set(fields.flatMap((field) => field.groups))]
    .filter(({ info }) => !info.required)
    .sort((a, b) => b.path.length - a.path.length)
    .map((group) => ({
      group,
      columns: fields.flatMap((field, i) => (field.groups.includes(group) ? i : [])),
      isNullMarked: needsNullMark(schema, group),
    }));
  const lines = [fields.map(({ key }) => quote(guard(key))).join(hasComma ? ';' : ',')];
  const shape = readRecordShape(schema);
  for (const stored of rows) {
    const row = encodeValue(shape, stored) as object;
    const cells = fields.map((field, i) => {
      const value = valueAt(row, field.path);
      if (typeof value === 'number') return hasComma ? withComma(value) : String(value);
      return value === null && marksNull[i] ? NULL : quote(toText(value, field));
    });
    for (const { group, columns, isNullMarked } of groups) {
      const value = valueAt(row, group.path);
      if ((value === null ? isNullMarked : isObject(value)) && columns.every((i) => !cells[i]))
        cells[columns[0] as number] = quote(markObject(group.key, value === null ? 'null' : '{}'));
    }
    // A row of blanks would be passed over.
    if (!cells.some(Boolean)) {
      const spare = fields.findIndex(({ info, isOptional }) => !isOptional || !/^(string|enum)$/.test(info.type));
      if (spare >= 0) cells[spare] = EMPTY;
      else cells[0] = markObject('', '{}');
    }
    const line = cells.join(hasComma ? ';' : ',');
    // One that reads as the header would be passed over too. Import trims the space off again.
    lines.push(line === lines[0] ? `${line} ` : line);
  }
  return `\ufeff${lines.join('\r\n')}\r\n`;
}

/** With exactly three decimals it could be taken for thousands, so it gets a fourth. */
function withComma(value: number): string {
  return String(value)
    .replace(/\.\d{3}$/, '$&0')
    .replace('.', ',');
}

function toText(value: unknown, field: CsvField): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (value instanceof Date) return (value.toJSON() ?? '').replace('T00:00:00.000Z', '');
  if (typeof value !== 'string' || field.info.type === 'other') return guard(toJson(value, field));
  return value === '' && field.isOptional ? EMPTY : guard(value);
}

function toJson(value: unknown, { key }: CsvField): string {
  return JSON.stringify(toPlainValue(value), (_, part: unknown) => {
    if (part instanceof Blob) return undefined;
    if (!(part instanceof Map)) return part;
    throw new HaversackError('csv/not-exportable', `"${key}" holds a map, which CSV cannot.`);
  });
}

/**
 * Quoted for any separator, since a spreadsheet may split at another than ours, and find a formula after it.
 * Import takes a NUL only between quotes.
 */
function quote(text: string): string {
  return /[",;\t|\r\n\0]|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

interface Wrapper {
  shape?: Record<string, Schema>;
  def?: { innerType?: Wrapper };
  unwrap?(): Wrapper;
}

function shapeOf(schema: Wrapper | undefined): Wrapper['shape'] {
  return schema && (schema.shape ?? shapeOf(schema.def?.innerType ?? schema.unwrap?.()));
}

/** Whether a blank could come back as something other than `null`. Where the schema does not tell, it could. */
function needsNullMark(schema: Schema, { path, info }: CsvField): boolean {
  if (info.required) return info.type === 'other';
  const own = path.reduce<Schema | undefined>((at, key) => shapeOf(at as Wrapper | undefined)?.[key], schema);
  const outcome = own?.['~standard'].validate(undefined);
  return !outcome || outcome instanceof Promise || (!outcome.issues && outcome.value !== null);
}
