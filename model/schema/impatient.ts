// Zod finds a function to be async by calling it, and then drops its promise, whose rejection nobody could handle.
import type { ZodSchema } from './layer';

type Def = Record<string, unknown>;
type Code = (...args: unknown[]) => unknown;

interface Internals {
  _zod?: { def: Def; check?: Code };
  _def?: Def;
  clone(def: Def): ZodSchema;
  constructor: new (def: Def) => ZodSchema;
}

/** Thrown through Zod by a function of the app's that gave a promise. */
export const MUST_WAIT: unique symbol = Symbol('must wait');

/** Where the definitions of Zod 4 and Zod 3 hold other schemas, one or a list. */
const INNER = ['innerType', 'schema', 'type', 'in', 'out', 'element', 'options', 'items', 'left', 'right', 'valueType'];

const copies = /* @__PURE__ */ new WeakMap<object, ZodSchema>();

/** A copy of `schema` for parsing at once: on meeting a promise, it silences that and throws `MUST_WAIT`. */
export function impatient(schema: ZodSchema): ZodSchema {
  const copy = copies.get(schema) ?? copyOf(schema);
  copies.set(schema, copy);
  return copy;
}

function copyOf(schema: ZodSchema): ZodSchema {
  const internals = schema as unknown as Internals;
  const def = (internals._zod?.def ?? internals._def) as Def;
  const patch = { ...guardCode(def, internals._zod !== undefined), ...guardInner(def) };
  if (Object.keys(patch).length === 0) return schema;
  // Descriptors are copied, since a default is a getter that makes a value afresh.
  const patched = Object.defineProperties(
    {},
    { ...Object.getOwnPropertyDescriptors(def), ...Object.getOwnPropertyDescriptors(patch) },
  );
  return internals._zod ? internals.clone(patched) : new internals.constructor(patched);
}

function guard(code: Code): Code {
  return (...args) => {
    const result = code(...args);
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw MUST_WAIT;
  };
}

function guardCode(def: Def, isZod4: boolean): Def {
  const patch: Def = {};
  for (const key of ['transform', 'refinement', 'fn']) {
    if (typeof def[key] === 'function') patch[key] = guard(def[key] as Code);
  }
  if (def.effect) patch.effect = { ...def.effect, ...guardCode(def.effect as Def, false) };
  const checks = (isZod4 ? (def.checks ?? []) : []) as Required<Pick<Internals, '_zod'>>[];
  if (checks.some(({ _zod }) => _zod.def.check === 'custom')) {
    patch.checks = checks.map(({ _zod }) => ({
      _zod: Object.create(_zod, { check: { value: guard(_zod.check as Code) } }),
    }));
  }
  return patch;
}

/** An object's properties and a lazy schema are copied when they are used, as they may lead back to this one. */
function guardInner(def: Def): Def {
  const patch: Def = {};
  for (const key of INNER) {
    const inner = def[key];
    if (typeof inner === 'object' && inner) {
      patch[key] = Array.isArray(inner) ? inner.map(impatient) : impatient(inner as ZodSchema);
    }
  }
  const { getter, shape, optionsMap } = def;
  if (typeof getter === 'function') patch.getter = () => impatient(getter());
  if (optionsMap instanceof Map) patch.optionsMap = new Map([...optionsMap].map(([tag, of]) => [tag, impatient(of)]));
  if (shape) patch.shape = typeof shape === 'function' ? () => guardShape(shape()) : guardShape(shape as never);
  return patch;
}

function guardShape(shape: Record<string, ZodSchema>): object {
  const properties = Object.keys(shape).map((key) => [
    key,
    { enumerable: true, configurable: true, get: () => impatient(shape[key] as ZodSchema) },
  ]);
  return Object.defineProperties({}, Object.fromEntries(properties));
}
