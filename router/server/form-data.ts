import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { FieldErrors } from '../../runtime/index';
import { getOwn, isPlainObject, setOwn, toFieldErrors } from '../../runtime/internal';

type Issue = StandardSchemaV1.Issue & { expected?: unknown };
type Holder = Record<string, unknown>;

/** Each round mends one level: a list, then the numbers in it, and so on. */
const MAX_ROUNDS = 5;
const MAX_DEPTH = 10;
const DECIMAL = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;

/**
 * Gives a form's data to a schema. A form has only texts, so where the schema says that it expected a number, a
 * boolean, a date, a list or an object, the entry is converted and tried again. That works for any schema whose
 * issues have `expected`, without looking inside it.
 */
export async function parseFormData(
  form: FormData,
  schema: StandardSchemaV1,
): Promise<{ value: unknown } | { errors: FieldErrors }> {
  const [input, blanks] = toObject(form);
  for (let round = 0; ; round++) {
    const outcome = await schema['~standard'].validate(input);
    if (!outcome.issues) return { value: outcome.value };
    const mended = round < MAX_ROUNDS && outcome.issues.filter((issue) => mend(input, issue, blanks));
    if (!mended || mended.length === 0) return { errors: toFieldErrors(outcome.issues) };
  }
}

/** Dots in a name nest, and a repeated name makes a list. Blanks are left out, so that an optional field may be. */
function toObject(form: FormData): [input: Holder, blanks: Set<string>] {
  const [input, blanks] = [{} as Holder, new Set<string>()];
  for (const [name, value] of form) {
    if (typeof value === 'string' ? value === '' : !value.name && value.size === 0) {
      blanks.add(name);
      continue;
    }
    const path = name.split('.');
    if (path.length > MAX_DEPTH) continue;
    const key = path.pop() as string;
    let holder = input;
    for (const step of path) {
      if (!isPlainObject(getOwn(holder, step))) setOwn<unknown>(holder, step, {});
      holder = holder[step] as Holder;
    }
    const earlier = getOwn(holder, key);
    if (Array.isArray(earlier)) earlier.push(value);
    else setOwn<unknown>(holder, key, earlier === undefined ? value : [earlier, value]);
  }
  return [input, blanks];
}

/** Returns whether it changed anything. */
function mend(input: Holder, { path = [], expected }: Issue, blanks: Set<string>): boolean {
  const keys = path.map((part) => String(typeof part === 'object' ? part.key : part));
  const holder = keys.slice(0, -1).reduce<unknown>((at, key) => at && getOwn(at as Holder, key), input);
  const key = keys.at(-1);
  if (key === undefined || typeof holder !== 'object' || !holder) return false;
  const value = getOwn(holder as Holder, key);
  const next = convert(value, String(expected).toLowerCase(), blanks.has(keys.join('.')));
  if (next !== undefined) setOwn<unknown>(holder as Holder, key, next);
  return next !== undefined;
}

function convert(value: unknown, expected: string, wasBlank: boolean): unknown {
  if (value === undefined) {
    // A checkbox that is not ticked sends nothing. A blank text gets the schema's own message, such as that of `min(1)`.
    return { boolean: false, array: [], object: {}, string: wasBlank ? '' : undefined }[expected];
  }
  if (expected === 'array' && !Array.isArray(value)) {
    return isPlainObject(value) && Object.keys(value).every((key) => /^\d+$/.test(key))
      ? Object.values(value)
      : [value];
  }
  if (typeof value !== 'string') return;
  if (expected === 'boolean') return !/^(false|off|0)$/.test(value);
  if (expected === 'number' && DECIMAL.test(value)) return Number(value);
  if (expected === 'date') return toDate(value);
}

/** Reads what a date or a datetime-local input sends. The server's time zone is not the visitor's, so it is UTC. */
function toDate(text: string): Date | undefined {
  const [, day, time = 'T00:00'] = /^(\d{4}-\d\d-\d\d)(T[\d:.]+)?$/.exec(text) ?? [];
  const date = new Date(`${day}${time}Z`);
  // A day that the month does not have would roll over.
  return day && date.toJSON()?.startsWith(day) ? date : undefined;
}
