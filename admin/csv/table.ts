import type { Parser, ParseStepResult } from 'papaparse';
import { type CsvField, findColumns } from './columns';
import type { Pace } from './pace';
import { Unreadable } from './problems';

export interface CsvRow {
  line: number;
  cells: string[];
  /** A quote in it is never closed, or is closed in the middle of a cell. */
  isBroken?: boolean;
}

/** A file cut into cells, without what stands above its header and without blank rows. */
export interface CsvTable {
  delimiter: string;
  header: CsvRow;
  rows: CsvRow[];
}

const DELIMITERS = [',', ';', '\t', '|'];
/** How far down the header is looked for. */
const SAMPLE_ROWS = 50;
const MAX_COLUMNS = 1000;

const hasContent = ({ cells }: CsvRow): boolean => cells.some((cell) => cell.trim());

export const BROKEN_QUOTE =
  'A quote is not closed, or stands in the middle of a quoted cell. Write a quote inside a cell twice.';

/** A sentence to add to a row's fault, since a stray quote makes one row of many lines. Empty for a row of one line. */
export function describeSpan({ line, cells, isBroken }: CsvRow): string {
  const text = cells.join(' ');
  // A quote that is never closed takes in the file's last line end too.
  const last = line + (isBroken ? text.trimEnd() : text).split('\n').length - 1;
  return last > line ? ` Lines ${line} to ${last} were read as one row, and are all left out.` : '';
}

/** Takes off the spaces around quoted cells, since the parser sees a quote only at the very start of a cell. */
function unpadQuotes(text: string, delimiter: string): string {
  if (!/[ \t]"/.test(text)) return text;
  const edge = `[\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}]`;
  const spaces = `[${' \t'.replace(delimiter, '')}]*`;
  const opening = new RegExp(`(?:^|${edge})(${spaces})"`, 'g');
  const ending = new RegExp(`${spaces}(?=${edge}|$)`, 'y');
  let [result, copied] = ['', 0];
  // Cells with no spaces around them are passed too, so that nothing inside one is taken for a cell.
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    const open = opening.lastIndex - 1;
    // A pattern for the whole cell would overflow the stack on one with millions of quotes.
    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if (close < 0) break;
    ending.lastIndex = close + 1;
    if (!ending.test(text)) continue;
    result += text.slice(copied, open - (found[1] as string).length) + text.slice(open, close + 1);
    copied = opening.lastIndex = ending.lastIndex;
  }
  return result + text.slice(copied);
}

export async function readTable(
  given: string,
  fields: Pick<CsvField, 'key' | 'label'>[],
  pace: Pace,
): Promise<CsvTable> {
  const { default: Papa } = await import('papaparse');
  // Excel's own way to name the separator.
  const [declaration = '', declared] = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(given) ?? [];
  const text = given.slice(declaration.length);
  const candidates = (declared ? [declared] : DELIMITERS).map((delimiter) => {
    const { data } = Papa.parse<string[]>(unpadQuotes(text.slice(0, 200_000), delimiter), {
      delimiter,
      newline: '\n',
      skipEmptyLines: 'greedy',
      preview: SAMPLE_ROWS,
    });
    return { delimiter, ...findHeader(data, fields) };
  });
  const { delimiter, index } = candidates.reduce((best, next) => (next.score > best.score ? next : best));

  const rows: CsvRow[] = [];
  await new Promise<void>((resolve, reject) => {
    let line = 1;
    const step = ({ data: cells, errors }: ParseStepResult<string[]>, parser: Parser): void => {
      const row: CsvRow = errors.length > 0 ? { line, cells, isBroken: true } : { line, cells };
      if (hasContent(row)) rows.push(row);
      line++;
      for (const cell of cells) if (cell.includes('\n')) line += cell.split('\n').length - 1;
      if (!pace.isDue()) return;
      parser.pause();
      pace.rest().then(() => parser.resume(), reject);
    };
    // The fast mode would split all the rest of the text anew after each pause.
    Papa.parse<string[]>(unpadQuotes(text, delimiter), {
      delimiter,
      newline: '\n',
      fastMode: false,
      step,
      complete: () => resolve(),
    });
  });
  const found = rows[index];
  if (!found || /^[\s,;|]*$/.test(found.cells.join(''))) throw new Unreadable('csv/empty', 'The file is empty.');
  if (found.isBroken) throw new Unreadable('csv/bad-row', BROKEN_QUOTE + describeSpan(found), found.line);
  if (found.cells.length > MAX_COLUMNS)
    throw new Unreadable('csv/too-large', `The file has more than ${MAX_COLUMNS} columns.`, found.line);
  const header = { ...found, cells: found.cells.map((cell) => cell.trim()) };
  // Files that were joined together have the header again.
  const isHeader = ({ cells }: CsvRow): boolean =>
    cells.length > 1 && cells.length === header.cells.length && cells.every((cell, i) => cell === found.cells[i]);
  return { delimiter, header, rows: rows.slice(index + 1).filter((row) => !isHeader(row)) };
}

/** The row that names the most fields or, where none does, the first that is about as full as the rest. */
function findHeader(sample: string[][], fields: Pick<CsvField, 'key' | 'label'>[]): { index: number; score: number } {
  const rows = sample.map((cells) => cells.slice(0, MAX_COLUMNS).map((cell) => cell.trim()));
  const named = rows.map((cells) => fields.filter((field) => findColumns(field, cells).length > 0).length);
  const filled = rows.map((cells) => cells.filter(Boolean).length);
  const [most, fullest] = [Math.max(0, ...named), Math.max(0, ...filled)];
  // One name alone may be a record's text, or a title.
  const index =
    most > 1 || (most === 1 && fields.length === 1)
      ? named.indexOf(most)
      : Math.max(
          0,
          filled.findIndex((count) => count > fullest / 2),
        );
  const width = rows[index]?.length ?? 0;
  const alike = rows.filter((cells) => cells.length === width).length / (rows.length || 1);
  return { index, score: (named[index] ?? 0) * 10 + alike + (width > 1 && alike > 0.5 ? 1 : 0) };
}
