// A schema describes a record as the server stores it. A device checks records that the server has yet to complete.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { CollectionModel, Model } from '../../model/index';
import { firstNumberOf, generate, isProvisionalKey, loosen, mapValues, valuesAt } from '../../model/internal';
import { isPlainObject } from '../../runtime/internal';
import type { Row } from '../protocol/messages';

type Result = StandardSchemaV1.Result<unknown>;

export interface Circumstances {
  user(): string | undefined;
  hidden(): readonly string[] | undefined;
}

/** The collection's schema, which also takes provisional keys, and records without generated or hidden fields. */
export function createLenientSchema(all: Model, model: CollectionModel, now: Circumstances): StandardSchemaV1 {
  const { schema, keyField, references } = model;
  const generated = [...model.generated.keys()].filter((field) => field !== keyField);
  const numbered = [{ field: keyField, to: model.name }, ...references].flatMap(({ field, to }) => {
    const target = all.collections.get(all.collections.get(to)?.keysFrom as string) as CollectionModel;
    return target.numbersKeys ? { field, to, first: firstNumberOf(target, target.keyField) } : [];
  });
  const loosened = new Map<string, StandardSchemaV1>();

  function schemaWithout(fields: string[]): StandardSchemaV1 {
    const name = fields.join();
    if (!loosened.has(name)) {
      const paths = fields.map((field) => field.split('.'));
      loosened.set(name, loosen(schema, paths, 'optional'));
    }
    return loosened.get(name) as StandardSchemaV1;
  }

  /** Small numbers for the provisional keys. They differ from each other and from the record's real keys. */
  function standInsFor(record: Row): Map<number, number> {
    const standIns = new Map<number, number>();
    const keys = numbered.flatMap(({ field, first }) => valuesAt(record, field).map(({ value }) => ({ value, first })));
    const used = new Set(keys.map(({ value }) => toNumber(value)));
    let next = 0;
    for (const { value, first } of keys) {
      if (!isProvisionalKey(toNumber(value)) || standIns.has(toNumber(value))) continue;
      for (next = Math.max(next, first); used.has(next); ) next++;
      standIns.set(toNumber(value), next++);
    }
    return standIns;
  }

  function swapKeys(record: Row, swaps: Map<number, number>): Row {
    const swap = (value: unknown): unknown => {
      const other = swaps.get(toNumber(value));
      return other === undefined ? value : typeof value === 'string' ? String(other) : other;
    };
    // A key that is also a reference is swapped once.
    const fields = new Set(swaps.size > 0 ? numbered.map(({ field }) => field) : []);
    return [...fields].reduce((result, field) => mapValues(result, field.split('.'), swap), record);
  }

  function validate(input: unknown): Result | Promise<Result> {
    if (!isPlainObject(input)) return schema['~standard'].validate(input);
    const standIns = standInsFor(input);
    const record = { ...swapKeys(input, standIns) };
    const lacking = generated.filter((field) => input[field] === undefined);
    for (const field of lacking) record[field] = generate(model, field, firstNumberOf(model, field), now.user());
    const unnamed = lacking.filter((field) => record[field] === undefined);
    const finish = (result: Result): Result => {
      if (result.issues || !isPlainObject(result.value)) return result;
      const value = { ...swapKeys(result.value, new Map([...standIns].map(([key, standIn]) => [standIn, key]))) };
      for (const field of lacking) delete value[field];
      return { value };
    };
    const check = (fields: string[]): Result | Promise<Result> =>
      andThen(schemaWithout(fields)['~standard'].validate(record), finish);
    const hidden = now.hidden();
    if (!hidden) return check(unnamed);
    // A rule across fields may fail for want of a hidden one. A schema that misses the field itself does not get that far.
    const strictly = (): Result | Promise<Result> => check(unnamed);
    try {
      const result = andThen(check([...unnamed, ...hidden]), (loose) => (loose.issues ? strictly() : loose));
      return result instanceof Promise ? result.catch(strictly) : result;
    } catch {
      return strictly();
    }
  }

  return { '~standard': { version: 1, vendor: 'haversack', validate } };
}

function toNumber(value: unknown): number {
  return typeof value === 'number' || typeof value === 'string' ? Number(value) : Number.NaN;
}

function andThen(
  result: Result | Promise<Result>,
  next: (result: Result) => Result | Promise<Result>,
): Result | Promise<Result> {
  return result instanceof Promise ? result.then(next) : next(result);
}
