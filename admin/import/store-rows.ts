import { createPace } from '../csv/pace';
import type { CsvError } from '../csv/problems';
import type { Converted } from '../csv/rows';
import type { Model } from '../data/collection';
import { KeyTaken } from '../data/source';
import { saveChanges } from '../data/write';
import { pick, type Row } from '../schema';

export interface Tally {
  created: number;
  updated: number;
  /** They exist already, and were left alone. */
  skipped: number;
  errors: CsvError[];
}

export interface StoreOptions {
  /** The fields that the file has. With them, a record that exists gets their values; without, it is left alone. */
  update: string[] | undefined;
  hasKeys: boolean;
  signal: AbortSignal;
  onProgress(done: number): void;
}

/** So many failures in a row mean that the server is away, and that the rest would fail too. */
const GIVE_UP_AFTER = 30;

/** Takes out each row whose key an earlier one has, so that the later does not silently win. */
export function withoutRepeats(
  model: Model,
  { rows, lines, errors }: Converted<Row>,
  describe: (line: number) => string,
): Converted<Row> {
  const seen = new Map<unknown, number>();
  const result: Converted<Row> = { rows: [], lines: [], errors: [...errors] };
  for (const [i, row] of rows.entries()) {
    const [line, earlier] = [lines[i] as number, seen.get(model.keyOf(row))];
    if (earlier === undefined) {
      seen.set(model.keyOf(row), line);
      result.rows.push(row);
      result.lines.push(line);
    } else result.errors.push({ line, field: model.keyField, code: 'csv/repeated-key', message: describe(earlier) });
  }
  result.errors.sort((a, b) => a.line - b.line);
  return result;
}

/** Stores the rows a batch at a time, until they are done or `signal` aborts. */
export async function storeRows(model: Model, { rows, lines }: Converted<Row>, options: StoreOptions): Promise<Tally> {
  const { source } = model;
  const tally: Tally = { created: 0, updated: 0, skipped: 0, errors: [] };
  const pace = createPace();
  let failuresInARow = 0;

  async function update(row: Row, fields: string[]): Promise<void> {
    const base = (await source.hold(model.keyOf(row)))?.record;
    const outcome = base && (await saveChanges(model, base, { ...base, ...pick(row, fields) }));
    if (outcome?.kind !== 'saved') throw new KeyTaken('It exists already, and could not be updated.');
    tally.updated++;
  }

  async function settle(row: Row, line: number, failure: unknown): Promise<void> {
    try {
      if (!failure) tally.created++;
      else if (!(failure instanceof KeyTaken)) throw failure;
      else if (options.update) await update(row, options.update);
      else tally.skipped++;
      failuresInARow = 0;
    } catch (error) {
      const found = Object.entries(source.errorsOf(error));
      if (found.every(([field]) => !field)) failuresInARow++;
      for (const [field, messages] of found)
        tally.errors.push({ line, field, code: 'csv/refused', message: messages.join(' ') });
    }
  }

  for (
    let start = 0;
    start < rows.length && !options.signal.aborted && failuresInARow < GIVE_UP_AFTER;
    start += source.batchSize
  ) {
    const batch = rows.slice(start, start + source.batchSize);
    const failures = await source.createMany(options.hasKeys ? batch : batch.map(model.toNew));
    await Promise.all(batch.map((row, i) => settle(row, lines[start + i] as number, failures[i])));
    options.onProgress(start + batch.length);
    if (pace.isDue()) await pace.rest();
  }
  void source.refresh();
  return tally;
}
