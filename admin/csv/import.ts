import type { Output, Schema } from '../schema';
import { type CsvField, csvFieldsOf, findColumns } from './columns';
import { type CsvInput, decode, MAX_BYTES } from './decode';
import { createPace } from './pace';
import { type CsvError, Unreadable } from './problems';
import { type Converted, convertRows, type Mapped } from './rows';
import { type CsvTable, readTable } from './table';

export interface ImportOptions {
  /** How the file writes numbers and dates, such as `'de'`. It is needed only where the file itself leaves a doubt. */
  locale?: string;
  /** For a file that is in none of UTF-8, UTF-16 and Windows-1252. */
  encoding?: string;
  /** For each field, a column's header or position, or `null` for none. By default, the header that is its key or label. */
  columns?: Readonly<Record<string, string | number | null>>;
  /** Gives each row the values that its cells do not, such as a new id. */
  defaults?(): Record<string, unknown>;
  /** 20 MB by default. */
  maxBytes?: number;
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

export interface ImportResult<T> {
  rows: T[];
  errors: CsvError[];
}

/**
 * Reads a CSV file as people save them. A row that has a fault is left out and listed in `errors`, as is a fault of the
 * whole file. It works in slices, so the page stays responsive.
 * @example const { rows, errors } = await importCsv(await file.bytes(), Airport, { locale: 'de' });
 */
export async function importCsv<S extends Schema>(
  bytes: CsvInput,
  schema: S,
  options: ImportOptions = {},
): Promise<ImportResult<Output<S>>> {
  const opened = await openCsv(bytes, schema, options);
  const { rows, errors } =
    'errors' in opened ? { rows: [], ...opened } : await readCsv<Output<S>>(opened, schema, options);
  return { rows, errors };
}

/** The first half of an import, after which the columns can be chosen. */
export async function openCsv(
  bytes: CsvInput,
  schema: Schema,
  options: ImportOptions,
): Promise<(CsvTable & { encoding: string }) | { errors: CsvError[] }> {
  const fields = csvFieldsOf(schema).map(({ key, label }) => {
    const chosen = options.columns?.[key];
    return typeof chosen === 'string' ? { key: chosen, label: chosen } : { key, label };
  });
  try {
    const { text, encoding } = await decode(bytes, options.maxBytes ?? MAX_BYTES, options.encoding);
    return { ...(await readTable(text, fields, createPace(options.signal))), encoding };
  } catch (error) {
    if (error instanceof Unreadable) return { errors: [{ ...error }] };
    throw error;
  }
}

export async function readCsv<T>(table: CsvTable, schema: Schema, options: ImportOptions): Promise<Converted<T>> {
  const { line, cells: headers } = table.header;
  const supplied = options.defaults?.() ?? {};
  const errors: CsvError[] = [];
  const mapped = csvFieldsOf(schema).map((field): Mapped => {
    const found = columnsFor(field, headers, options.columns?.[field.key]);
    const report = (code: string, message: string): void =>
      void errors.push({ line, column: field.key, field: field.key, code, message });
    if (found.length > 1)
      report('csv/ambiguous-column', `${found.length} columns could be “${field.label}”. Rename one, or choose.`);
    const hasBlank =
      field.isOptional || /^(boolean|array)$/.test(field.info.type) || (field.path[0] as string) in supplied;
    if (found.length === 0 && !hasBlank)
      report('csv/missing-column', `No column is named “${field.key}” or “${field.label}”.`);
    return { field, index: found[0] };
  });
  if (errors.length === 0 && mapped.every(({ index }) => index === undefined)) {
    errors.push({
      line,
      code: 'csv/missing-column',
      message: 'No column has the name of a field. Is the header missing?',
    });
  }
  return errors.length > 0
    ? { rows: [], lines: [], errors }
    : convertRows(table, schema, mapped, options, createPace(options.signal));
}

function columnsFor(field: CsvField, headers: string[], chosen: string | number | null | undefined): number[] {
  if (chosen === null) return [];
  if (typeof chosen === 'number') return chosen in headers ? [chosen] : [];
  return findColumns(typeof chosen === 'string' ? { key: chosen, label: chosen } : field, headers);
}
