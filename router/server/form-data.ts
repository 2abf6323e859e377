import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type FieldInfo, kindOf } from '../../model/index';
import type { FieldErrors } from '../../runtime/index';
import { getOwn, isPlainObject, setOwn, toFieldErrors } from '../../runtime/internal';
import { readPosted, toList } from './posted-kinds';

type Issue = StandardSchemaV1.Issue & {
  expected?: unknown;
  received?: unknown;
  values?: unknown[];
  errors?: Issue[][];
};
type Holder = Record<string, unknown>;

/** Each round mends one level: a list, then the numbers in it, and so on. */
const MAX_ROUNDS = 5;
const MAX_DEPTH = 10;

/**
 * Gives a form's data to a schema. A form has only texts, which are read as the kinds of their fields. Where the schema
 * then says that it expected something else, the entry is converted and tried again. That fills in what a form leaves
 * out, and serves for a schema that cannot be looked into.
 */
export async function parseFormData(
  form: FormData,
  schema: StandardSchemaV1,
): Promise<{ value: unknown } | { errors: FieldErrors }> {
  const [posted, blanks] = toObject(form);
  const input = readPosted(schema, posted);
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
  const counts = new Map<string, number>();
  for (const [name] of form) counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const [name, value] of form) {
    const isBlank = typeof value === 'string' ? value === '' : !value.name && value.size === 0;
    if (isBlank) blanks.add(name);
    // A blank in a list keeps its place, or the rows after it would move up.
    const isListed = typeof value === 'string' && (counts.get(name) as number) > 1;
    if (isBlank && !isListed && !/\.\d+(\.|$)/.test(name)) continue;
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
    else
      setOwn<unknown>(holder, key, earlier !== undefined ? [earlier, value] : isBlank && !isListed ? undefined : value);
  }
  return [input, blanks];
}

/** Returns whether it changed anything. */
function mend(input: Holder, issue: Issue, blanks: Set<string>): boolean {
  const { path = [] } = issue;
  const keys = path.map((part) => String(typeof part === 'object' ? part.key : part));
  const holder = keys.slice(0, -1).reduce<unknown>((at, key) => at && getOwn(at as Holder, key), input);
  const key = keys.at(-1);
  if (key === undefined || typeof holder !== 'object' || !holder) return false;
  const value = getOwn(holder as Holder, key);
  const next = convert(value, issue, blanks.has(keys.join('.')));
  if (next !== undefined) setOwn<unknown>(holder as Holder, key, next);
  return next !== undefined;
}

/** The values that a literal, or a union of them, would take. */
function optionsOf({ values = [], errors = [] }: Issue): unknown[] {
  return [...values, ...errors.flat().flatMap(optionsOf)];
}

function convert(value: unknown, issue: Issue, wasBlank: boolean): unknown {
  const expected = String(issue.expected).toLowerCase();
  if (value === undefined) {
    // A checkbox that is not ticked sends nothing. A blank text gets the schema's own message, such as that of `min(1)`.
    const blank = { boolean: false, array: [], object: {}, string: wasBlank ? '' : undefined }[expected];
    // A field that coerces has said so by what it received, and would make 0 of a null.
    return blank ?? (wasBlank && !/^(nan|invalid date)$/i.test(String(issue.received)) ? null : undefined);
  }
  // A hidden "false" stands before a checkbox of the same name.
  if (expected === 'boolean' && Array.isArray(value)) return value.at(-1);
  if (expected === 'array' && !Array.isArray(value)) return toList(value);
  if (typeof value !== 'string') return;
  const info = { type: expected } as FieldInfo;
  if (/^(boolean|number|date)$/.test(expected)) return kindOf(info).fromText?.(value, info);
  return optionsOf(issue).find(
    (option) => typeof option !== 'string' && (String(option) === value || (option === true && value === 'on')),
  );
}
