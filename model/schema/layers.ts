import { isJsonPart, readJsonPart, toJsonPart } from './json-schema';
import type { Layer, Schema, ZodSchema } from './layer';
import { readZod3 } from './zod3';
import { readZod4 } from './zod4';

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

function readLayer(schema: object): Layer {
  if (isZodSchema(schema)) return ('_zod' in schema ? readZod4 : readZod3)(schema, resolveLazy);
  return readJsonPart(isJsonPart(schema) ? schema : toJsonPart(schema as Schema));
}

/** `schema` and each schema that it wraps, ending with the one that says what kind of input it takes. */
export function layersOf(schema: object): Layer[] {
  const layer = readLayer(schema);
  // `z.email().or(z.literal(''))` is an email that may be left blank.
  const filled = layer.options?.filter((option) => !blankIn(option));
  if (filled?.length === 1 && !layer.discriminator) layer.inner = filled[0];
  return layer.inner ? [layer, ...layersOf(layer.inner)] : [layer];
}

/** The value of a schema that takes nothing but a blank. */
export function blankIn(schema: object): { value: unknown } | undefined {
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

export function takesNull(layers: Layer[]): boolean {
  return layers.some(
    ({ kind, options = [] }) => kind === 'nullable' || options.some((each) => blankIn(each)?.value === null),
  );
}

/** Whether a null goes in and comes out again. */
export function keepsNull(layers: Layer[]): boolean {
  return takesNull(layers) && !layers.some(({ replacesNull }) => replacesNull);
}
