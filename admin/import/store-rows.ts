import { createPace } from '../csv/pace';
import type { CsvError } from '../csv/problems';
import type { Converted } from '../csv/rows';
import type { Model } from '../data/collection';
import { withoutFields } from '../data/fields';
import { KeyTaken } from '../data/source';
import { passwordsOf } from '../data/unseen';
import { finishDeletions, saveChanges } from '../data/write';
import { isObject, type Row } from '../schema';
import type { AdminTexts } from '../texts';
import { mergeRow } from './merge';
import { toWaves } from './order';

export interface Tally {
  created: number;
  updated: number;
  /** They exist already, and were left alone. */
  skipped: number;
  errors: CsvError[];
}

export interface StoreOptions {
  /** The dotted paths that the file has. With them, a record that exists gets their values; without, it is left alone. */
  update: string[] | undefined;
  /** Whether a line gives a value at a dotted path. */
  hasValue(line: number, path: string): boolean;
  texts: AdminTexts;
  signal: AbortSignal;
  onProgress(done: number): void;
}

interface Entry {
  row: Row;
  line: number;
  /** A required password that it leaves blank. */
  lacks: string | undefined;
}

/** So many failures in a row mean that the server is away, and that the rest would fail too. */
const GIVE_UP_AFTER = 30;

/** The passwords that a new record must have, and that a row for a stored one may leave blank. */
export function neededPasswords(model: Model): string[][] {
  return passwordsOf(model.fields()).flatMap(({ path, info }) => (info.required ? [path] : []));
}

/** Nothing is lacking in an optional object that is absent. */
function isLacking(row: Row, [key = '', ...rest]: string[]): boolean {
  return rest.length > 0 ? isObject(row[key]) && isLacking(row[key], rest) : row[key] === undefined;
}

/** Takes out each row whose key an earlier one has, so that the later does not silently win. A made key is no repeat. */
export function withoutRepeats(
  model: Model,
  { rows, lines, errors }: Converted<Row>,
  hasValue: StoreOptions['hasValue'],
  describe: (line: number) => string,
): Converted<Row> {
  const seen = new Map<unknown, number>();
  const result: Converted<Row> = { rows: [], lines: [], errors: [...errors] };
  for (const [i, row] of rows.entries()) {
    const line = lines[i] as number;
    const isMade = model.isKeyMade && !hasValue(line, model.keyField);
    const earlier = isMade ? undefined : seen.get(model.keyOf(row));
    if (earlier === undefined) {
      if (!isMade) seen.set(model.keyOf(row), line);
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

  const { hasValue, texts } = options;
  const isMade = (line: number): boolean => model.isKeyMade && !hasValue(line, model.keyField);
  const passwords = passwordsOf(model.fields()).map(({ path }) => path.join('.'));
  const needed = neededPasswords(model);
  const findLacking = (row: Row): string | undefined => needed.find((path) => isLacking(row, path))?.join('.');
  const refuse = (line: number, field: string, message: string): void =>
    void tally.errors.push({ line, field, code: 'csv/refused', message });

  function toRecord(row: Row, line: number): Row {
    const record = isMade(line) ? model.toNew(row) : model.withGiven(row, { [model.keyField]: model.keyOf(row) });
    return withoutFields(record, source.hidden());
  }

  async function update(row: Row, line: number, paths: string[]): Promise<void> {
    const base = (await source.hold(model.keyOf(row)))?.record;
    const given = paths.filter((path) => !passwords.includes(path) || hasValue(line, path));
    const merged = base && mergeRow(model.fields(), base, row, given);
    if (base && !merged) return refuse(line, '', texts.wouldDropFiles);
    const outcome = base && merged && (await saveChanges(model, base, withoutFields(merged, source.hidden())));
    if (outcome?.kind !== 'saved') throw new KeyTaken('It exists already, and could not be updated.');
    tally.updated++;
  }

  /** A row without a password that the schema needs can stand for a record that exists, but cannot make one. */
  async function settleIncomplete(row: Row, line: number, password: string): Promise<void> {
    if (isMade(line) || !(await source.hold(model.keyOf(row)))) refuse(line, password, texts.valueRequired);
    else if (options.update) await update(row, line, options.update);
    else tally.skipped++;
  }

  /** A key that was made here is taken only by this very row, when its request was sent twice. */
  async function settleMade(row: Row, line: number): Promise<void> {
    if (!model.isKeyNumbered && (await source.hold(model.keyOf(row)))) tally.created++;
    else refuse(line, '', texts.clashes);
  }

  async function settle({ row, line, lacks }: Entry, failure: unknown): Promise<void> {
    try {
      if (lacks) await settleIncomplete(row, line, lacks);
      else if (!failure) tally.created++;
      else if (!(failure instanceof KeyTaken)) throw failure;
      else if (isMade(line)) await settleMade(row, line);
      else if (options.update) await update(row, line, options.update);
      else tally.skipped++;
      failuresInARow = 0;
    } catch (error) {
      const found = Object.entries(source.errorsOf(error));
      if (found.every(([field]) => !field)) failuresInARow++;
      for (const [field, messages] of found) refuse(line, field, messages.join(' '));
    }
  }

  await finishDeletions(model);
  const entries = rows.map((row, at): Entry => ({ row, line: lines[at] as number, lacks: findLacking(row) }));
  const waves = toWaves(model, rows, (at) => isMade(lines[at] as number));
  let done = 0;
  for (const positions of batchesOf(waves, source.batchSize)) {
    if (options.signal.aborted || failuresInARow >= GIVE_UP_AFTER) break;
    const batch = positions.map((at) => entries[at] as Entry);
    const whole = batch.filter(({ lacks }) => !lacks);
    const failures = await source.createMany(whole.map(({ row, line }) => toRecord(row, line)));
    await Promise.all(batch.map((entry) => settle(entry, failures[whole.indexOf(entry)])));
    done += batch.length;
    options.onProgress(done);
    if (pace.isDue()) await pace.rest();
  }
  void source.refresh();
  tally.errors.sort((a, b) => a.line - b.line);
  return tally;
}

function* batchesOf(waves: number[][], size: number): Generator<number[]> {
  for (const wave of waves)
    for (let start = 0; start < wave.length; start += size) yield wave.slice(start, start + size);
}
