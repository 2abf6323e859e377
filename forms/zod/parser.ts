import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  childrenOf,
  type Issue,
  impatient,
  isFraction,
  isGroup,
  isZodSchema,
  MUST_WAIT,
  type ParseResult,
  type Schema,
  type Shape,
  withoutAsyncChecks,
} from '../../model/internal';
import type { FieldErrors } from '../../runtime/index';
import { toFieldErrors } from '../../runtime/internal';
import { type Place, REQUIRED, reword, type SchemaMessages, WORDING, type Wording } from './wording';

export type Parsing = { value: unknown; errors?: never } | { errors: FieldErrors };

export interface Parser {
  readonly words: Wording;
  /** Parses at once, or gives `undefined` if the schema turns out to need waiting for. `shape` helps to word the errors. */
  now(schema: Schema, input: unknown, shape?: Shape): Parsing | undefined;
  later(schema: Schema, input: unknown, shape?: Shape): Promise<Parsing>;
  /** As `now`, without the checks that are declared async, and with what is thrown as an error. */
  attempt(schema: Schema, input: unknown): Parsing | undefined;
  /** Whether nothing that can be known at once speaks against `input`. */
  accepts(schema: Schema, input: unknown): boolean;
  toErrors(issues: readonly Issue[], input: unknown, shape: Shape, isZod: boolean): FieldErrors;
  /** The message for what a refinement or a transform threw. */
  explain(error: unknown): string;
}

/** Coercion turns a missing number or date into an invalid one. */
function isMissing(input: unknown): boolean {
  return input === undefined || Number.isNaN(input instanceof Date ? +input : input);
}

function placeOf({ path = [] }: Issue, input: unknown, whole: Shape | undefined, isZod: boolean): Place {
  let [value, shape] = [input, whole];
  for (const part of path) {
    const key = typeof part === 'object' ? part.key : part;
    const inside = shape && isGroup(shape) ? new Map(childrenOf(shape, value)).get(String(key)) : undefined;
    shape = shape?.type === 'array' ? shape.item : inside;
    value = (value as Record<PropertyKey, unknown> | null | undefined)?.[key];
  }
  return {
    input: value,
    isZod,
    isFraction: isFraction({ widget: shape?.meta.widget, constraints: shape?.constraints }),
  };
}

export function createParser(messages: Partial<SchemaMessages>, locale: string | undefined): Parser {
  const given = Object.entries(messages).filter(([, message]) => message !== undefined);
  const words: Wording = { ...WORDING, ...Object.fromEntries(given) };
  // A message written in the schema still comes first.
  const context = { error: ({ input }: { input?: unknown }) => (isMissing(input) ? REQUIRED : undefined) };
  const toErrors = (issues: readonly Issue[], input: unknown, shape?: Shape, isZod = true): FieldErrors =>
    toFieldErrors(
      [...issues].map((issue) => ({
        // ArkType's lists are of classes of its own, whose `map` makes more of the same.
        path: issue.path && [...issue.path],
        message: messages.issue?.(issue) ?? reword(issue, placeOf(issue, input, shape, isZod), words, locale),
      })),
    );
  const fromZod = (result: ParseResult, input: unknown, shape?: Shape): Parsing =>
    result.success ? { value: result.data } : { errors: toErrors(result.error.issues, input, shape) };
  const fromStandard = (result: StandardSchemaV1.Result<unknown>, input: unknown, shape?: Shape): Parsing =>
    result.issues ? { errors: toErrors(result.issues, input, shape, false) } : { value: result.value };
  const explain = (error: unknown): string => {
    const message = (error instanceof Error && error.message) || words.invalid;
    return messages.issue?.({ code: 'custom', message }) ?? message;
  };

  function now(schema: Schema, input: unknown, shape?: Shape): Parsing | undefined {
    if (!isZodSchema(schema)) {
      const result = schema['~standard'].validate(input);
      if (!(result instanceof Promise)) return fromStandard(result, input, shape);
      return void result.catch(() => {});
    }
    try {
      const copy = impatient(schema);
      return fromZod(Reflect.apply(copy.safeParse, copy, [input, context]), input, shape);
    } catch (error) {
      if (error === MUST_WAIT) return undefined;
      // What Zod throws on meeting a promise. Its class is out of reach without importing Zod.
      if (error instanceof Error && error.message.includes('synchronous parse')) return undefined;
      throw error;
    }
  }

  function attempt(schema: Schema, input: unknown): Parsing | undefined {
    try {
      return now(withoutAsyncChecks(schema), input);
    } catch (error) {
      return { errors: { '': [explain(error)] } };
    }
  }

  return {
    words,
    now,
    attempt,
    toErrors,
    explain,
    accepts: (schema, input) => !attempt(schema, input)?.errors,
    later: async (schema, input, shape) =>
      isZodSchema(schema)
        ? fromZod(await Reflect.apply(schema.safeParseAsync, schema, [input, context]), input, shape)
        : fromStandard(await schema['~standard'].validate(input), input, shape),
  };
}
