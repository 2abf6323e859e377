import { toFieldErrors } from '../../runtime/internal';
import type { Outcome } from '../submission';
import { type CheckDef, checksOf, type Inspected, type ParseResult, type SchemaDef } from './internals';

/** Zod's own words for a missing value speak of types. A message written in the schema still comes first. */
const context = {
  error: ({ input }: { input?: unknown }) => (input === undefined || Number.isNaN(input) ? 'Required' : undefined),
};

/** Parses with `schema` at once, or gives `undefined` if it turns out to need waiting for. */
export function parseNow(schema: Inspected, input: unknown): Outcome | undefined {
  try {
    return toOutcome(schema.safeParse(input, context));
  } catch (error) {
    if (isAsyncError(error)) return undefined;
    throw error;
  }
}

export async function parseLater(schema: Inspected, input: unknown): Promise<Outcome> {
  return toOutcome(await schema.safeParseAsync(input, context));
}

/** Whether Zod threw `error` on meeting a promise. Its class is out of reach without importing Zod. */
function isAsyncError(error: unknown): boolean {
  return error instanceof Error && error.message.includes('synchronous parse');
}

function toOutcome(result: ParseResult): Outcome {
  return result.success ? { value: result.data } : { errors: toFieldErrors(result.error.issues) };
}

/** Whether a check is a refinement declared `async`, which can be known without calling it. */
export function isAsyncCheck({ fn }: CheckDef): boolean {
  return Object.prototype.toString.call(fn) === '[object AsyncFunction]';
}

/** `schema` without its `async` refinements, at any depth; the same object if it has none. */
export function withoutAsyncChecks(schema: Inspected): Inspected {
  const { def } = schema._zod;
  const patch: Partial<SchemaDef> = {};
  if (checksOf(schema).some(isAsyncCheck)) patch.checks = def.checks?.filter((check) => !isAsyncCheck(check._zod.def));
  for (const key of ['innerType', 'in', 'out', 'element'] as const) {
    const inner = def[key] && withoutAsyncChecks(def[key]);
    if (inner !== def[key]) patch[key] = inner;
  }
  const children = Object.entries(def.shape ?? {}).map(([key, child]) => [key, withoutAsyncChecks(child)] as const);
  if (children.some(([key, child]) => child !== def.shape?.[key])) patch.shape = Object.fromEntries(children);
  return Object.keys(patch).length > 0 ? schema.clone({ ...def, ...patch }) : schema;
}
