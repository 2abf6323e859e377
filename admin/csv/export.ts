import { HaversackError } from '../../runtime/index';
import { isObject, type Schema } from '../schema';
import { type CsvField, csvFieldsOf } from './columns';
import { EMPTY, guard, NULL } from './guard';
import { decimalMarkOf } from './numbers';

export interface ExportOptions {
  /** For a locale with a decimal comma, numbers get one, and cells are separated by semicolons. */
  locale?: string;
}

/**
 * Writes records as CSV that a spreadsheet opens as UTF-8, and in which no cell is a formula. `importCsv` reads it
 * back to the same records. Files are left out.
 * @example download(new Blob([exportCsv(airports.items(), Airport)], { type: 'text/csv' }));
 */
export function exportCsv(rows: Iterable<object>, schema: Schema, { locale }: ExportOptions = {}): string {
  const fields = csvFieldsOf(schema);
  const hasComma = locale !== undefined && decimalMarkOf(locale) === ',';
  const marksNull = fields.map((field) => takesUndefined(schema, field));
  const lines = [fields.map(({ key }) => quote(guard(key))).join(hasComma ? ';' : ',')];
  for (const row of rows) {
    const cells = fields.map((field, i) => {
      const value = field.path.reduce<unknown>((at, key) => (isObject(at) ? at[key] : undefined), row);
      if (typeof value === 'number') return hasComma ? withComma(value) : String(value);
      return value === null && marksNull[i] ? NULL : quote(toText(value, field));
    });
    // A row of blanks would be passed over.
    const spare = cells.some(Boolean)
      ? -1
      : fields.findIndex(({ info, isOptional }) => !isOptional || !/^(string|enum)$/.test(info.type));
    if (spare >= 0) cells[spare] = EMPTY;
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
  return JSON.stringify(value, (_, part: unknown) => {
    if (part instanceof Blob) return undefined;
    if (typeof part !== 'bigint' && !(part instanceof Map) && !(part instanceof Set)) return part;
    throw new HaversackError('csv/not-exportable', `"${key}" holds a map, a set or a nested bigint, which CSV cannot.`);
  });
}

/** Quoted for any separator, since a spreadsheet may split at another than ours, and find a formula after it. */
function quote(text: string): string {
  return /[",;\t|\r\n]|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function takesUndefined(schema: Schema, { path, info }: CsvField): boolean {
  const own = path.reduce<Schema | undefined>((at, key) => {
    const inner = at as { shape?: Record<string, Schema>; unwrap?(): { shape?: Record<string, Schema> } } | undefined;
    return (inner?.shape ?? inner?.unwrap?.().shape)?.[key];
  }, schema);
  const outcome = !info.required && own?.['~standard'].validate(undefined);
  return Boolean(outcome && 'value' in outcome && !outcome.issues && outcome.value !== null);
}
