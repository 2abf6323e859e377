import type { StandardSchemaV1 } from '@standard-schema/spec';
import { readZod3 } from './zod3';
import { readZod4 } from './zod4';

// The little of Zod that forms rely on, described here so that no file needs Zod itself.

export type Issue = StandardSchemaV1.Issue & { code?: string };
export type ParseResult = { success: true; data: unknown } | { success: false; error: { issues: readonly Issue[] } };

/** A schema of Zod 4, `zod/mini` or Zod 3. */
export interface ZodSchema extends StandardSchemaV1 {
  safeParse(value: unknown): ParseResult;
  safeParseAsync(value: unknown): Promise<ParseResult>;
}

/** Limits on a number, on a date in milliseconds, on the length of text or an array, or on a file's size. */
export interface Constraints {
  min?: number;
  max?: number;
  exclusiveMin?: number;
  exclusiveMax?: number;
  step?: number;
  pattern?: RegExp;
  /** A file's allowed types. */
  accept?: string[];
}

/** What a schema's `.meta()` may say about how its field is drawn. */
export interface Meta {
  title?: string;
  description?: string;
  widget?: string;
  placeholder?: string;
  autocomplete?: string;
  /** The text for each of an enum's values. */
  labels?: Record<string, string>;
}

/** One schema, without those that it wraps, in the same terms for every version of Zod. */
export interface Layer {
  schema: ZodSchema;
  /** Zod 4's name for the kind. */
  kind: string;
  meta: Meta;
  /** In the order written. */
  constraints: Constraints[];
  format?: string;
  /** The digits that a time must have after its seconds; -1 for no seconds. */
  precision?: number;
  /** Whether it checks or changes its value itself, beyond what the schemas in it do. */
  hasRules: boolean;
  /** Whether it runs the app's own code, which may be async. */
  hasCode: boolean;
  /** Whether that code gets the input before the schema in it does. */
  isPreprocess: boolean;
  /** The schema that says what kind of input a wrapper takes. */
  inner?: ZodSchema;
  preset?: () => unknown;
  properties?: Record<string, ZodSchema>;
  element?: ZodSchema;
  values?: unknown[];
  options?: ZodSchema[];
  discriminator?: string;
}

export function isZodSchema(schema: unknown): schema is ZodSchema {
  return typeof schema === 'object' && schema !== null && ('_zod' in schema || '_def' in schema);
}

const resolved = /* @__PURE__ */ new WeakMap<object, ZodSchema>();

/** Calls a lazy schema's function once, so that a schema which holds itself is seen to. */
function resolveLazy(getter: () => ZodSchema): ZodSchema {
  const schema = resolved.get(getter) ?? getter();
  resolved.set(getter, schema);
  return schema;
}

/** `schema` and each schema that it wraps, ending with the one that says what kind of input it takes. */
export function layersOf(schema: ZodSchema): Layer[] {
  const layer = ('_zod' in schema ? readZod4 : readZod3)(schema, resolveLazy);
  // `z.email().or(z.literal(''))` is an email that may be left blank.
  const filled = layer.options?.filter((option) => !blankIn(option));
  if (filled?.length === 1 && !layer.discriminator) layer.inner = filled[0];
  return layer.inner ? [layer, ...layersOf(layer.inner)] : [layer];
}

/** The value of a schema that takes nothing but a blank. */
function blankIn(schema: ZodSchema): { value: unknown } | undefined {
  const { values } = layersOf(schema).at(-1) as Layer;
  return values?.length === 1 && (values[0] ?? '') === '' ? { value: values[0] } : undefined;
}

/** What stands for "no answer" in these layers, or nothing if they need an answer. */
export function absenceIn(layers: Layer[]): { value: unknown } | undefined {
  const kinds = layers.map(({ kind }) => kind);
  // .required() wraps an optional schema instead of unwrapping it.
  if (kinds.find((kind) => kind === 'optional' || kind === 'nonoptional') === 'optional') return { value: undefined };
  if (kinds.includes('nullable')) return { value: null };
  return layers.flatMap(({ options = [] }) => options.map(blankIn)).find(Boolean);
}
