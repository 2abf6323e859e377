import { toFieldErrors } from '../../runtime/internal';
import type { Outcome } from '../submission';
import type { TextMessages } from '../text/messages';
import { impatient, MUST_WAIT } from './impatient';
import type { Issue, ParseResult, ZodSchema } from './layer';

export interface SchemaMessages extends TextMessages {
  /** For a missing answer, unless the schema has its own words. */
  required: string;
  /** Gives any of the schema's issues other words, or nothing to keep them. */
  issue?(issue: { code?: string; message: string }): string | undefined;
}

export interface Parser {
  /** Parses at once, or gives `undefined` if the schema turns out to need waiting for. */
  now(schema: ZodSchema, input: unknown): Outcome | undefined;
  later(schema: ZodSchema, input: unknown): Promise<Outcome>;
  /** The message for what a refinement or a transform threw. */
  explain(error: unknown): string;
}

/** Zod 3's words for a missing value. Zod 4's speak of types, so it is given the same. */
export const REQUIRED = 'Required';

/** Coercion turns a missing number or date into an invalid one. */
function isMissing(input: unknown): boolean {
  return input === undefined || Number.isNaN(input instanceof Date ? +input : input);
}

/** Zod 3 has other words for a missing value that was coerced. */
function saysMissing({ code, message }: Issue): boolean {
  return (
    message === REQUIRED ||
    message === 'Expected number, received nan' ||
    (code === 'invalid_date' && message === 'Invalid date')
  );
}

export function createParser({ required = REQUIRED, issue: reword }: Partial<SchemaMessages>): Parser {
  // A message written in the schema still comes first.
  const context = {
    error: ({ input }: { input?: unknown }) => (isMissing(input) ? REQUIRED : undefined),
  };
  const translate = (issue: Issue): Issue => ({
    path: issue.path,
    message: reword?.(issue) ?? (saysMissing(issue) ? required : issue.message),
  });
  const toOutcome = (result: ParseResult): Outcome =>
    result.success ? { value: result.data } : { errors: toFieldErrors(result.error.issues.map(translate)) };
  return {
    now(schema, input) {
      try {
        const copy = impatient(schema);
        return toOutcome(Reflect.apply(copy.safeParse, copy, [input, context]));
      } catch (error) {
        if (error === MUST_WAIT) return undefined;
        // What Zod throws on meeting a promise. Its class is out of reach without importing Zod.
        if (error instanceof Error && error.message.includes('synchronous parse')) return undefined;
        throw error;
      }
    },
    explain: (error) =>
      translate({ code: 'custom', message: (error instanceof Error && error.message) || 'Invalid input' }).message,
    later: async (schema, input) => toOutcome(await Reflect.apply(schema.safeParseAsync, schema, [input, context])),
  };
}
