import type { StandardSchemaV1 } from '@standard-schema/spec';

// The little of Zod 4 that forms rely on, described here so that no file needs Zod itself.

export type ParseResult =
  { success: true; data: unknown } | { success: false; error: { issues: readonly StandardSchemaV1.Issue[] } };

/** A Zod 4 schema. */
export interface ZodSchema extends StandardSchemaV1 {
  safeParse(value: unknown): ParseResult;
  safeParseAsync(value: unknown): Promise<ParseResult>;
}

export interface CheckDef {
  check?: string;
  format?: string;
  minimum?: number;
  maximum?: number;
  length?: number;
  value?: unknown;
  inclusive?: boolean;
  pattern?: RegExp;
  fn?: unknown;
}

/** A format such as `z.email()` is a schema and a check at once. */
export interface SchemaDef extends CheckDef {
  type: string;
  checks?: readonly { _zod: { def: CheckDef } }[];
  innerType?: Inspected;
  in?: Inspected;
  out?: Inspected;
  element?: Inspected;
  shape?: Record<string, Inspected>;
  defaultValue?: unknown;
}

interface ParseContext {
  error(issue: { input?: unknown }): string | undefined;
}

/** A schema, seen from the inside. */
export interface Inspected {
  _zod: { def: SchemaDef; values?: ReadonlySet<unknown> };
  clone(def: SchemaDef): Inspected;
  meta?(): { title?: string; description?: string } | undefined;
  safeParse(value: unknown, context?: ParseContext): ParseResult;
  safeParseAsync(value: unknown, context?: ParseContext): Promise<ParseResult>;
}

/** `schema` and each schema that it wraps, ending with the one that says what kind of input it takes. */
export function layersOf(schema: Inspected): Inspected[] {
  const { def } = schema._zod;
  // z.preprocess() is a pipe that starts with its function, so only its far end has a kind.
  const inner = def.in?._zod.def.type === 'transform' ? def.out : (def.in ?? def.innerType);
  return inner ? [schema, ...layersOf(inner)] : [schema];
}

/** The checks that are written on `schema` itself. */
export function checksOf(schema: Inspected): CheckDef[] {
  const { def } = schema._zod;
  return [...(def.check ? [def] : []), ...(def.checks ?? []).map((check) => check._zod.def)];
}

/** What stands for "no answer" in `schema`, or nothing if it needs an answer. */
export function absenceIn(schema: Inspected): { value: null | undefined } | undefined {
  const types = layersOf(schema).map((layer) => layer._zod.def.type);
  // .required() wraps an optional schema instead of unwrapping it.
  if (types.find((type) => type === 'optional' || type === 'nonoptional') === 'optional') return { value: undefined };
  return types.includes('nullable') ? { value: null } : undefined;
}
