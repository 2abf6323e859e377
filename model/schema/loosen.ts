import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isPlainObject } from '../../runtime/internal';
import { applyChanges, type Row } from '../changes';
import type { Schema } from './layer';
import { isZodSchema } from './layers';
import type { NativePart } from './native-part';
import { nativeRootOf, nativeRoots } from './native-root';

type How = 'omit' | 'optional';

interface Node {
  _zod?: { def: Row; run(payload: { value: unknown }, context: unknown): unknown };
  _def?: Row;
  clone(def: Row): Node;
  optional?(): Node;
}

/** A copy of a schema whose fields at `paths` are left out, or are optional. A path goes through a list's rows. */
export function loosen<S extends Schema>(schema: S, paths: string[][], how: How): S {
  if (paths.length === 0) return schema;
  if (!isZodSchema(schema)) return loosenStandard(schema, paths, how) as S;
  return paths.reduce((node, path) => change(node, path, how), schema as unknown as Node) as unknown as S;
}

/** `zod/mini` has no method for it. */
function optionalOf(field: Node): Node {
  const { _zod: own } = field;
  if (field.optional || !own) return field.optional?.() ?? field;
  const run: typeof own.run = (payload, context) => (payload.value === undefined ? payload : own.run(payload, context));
  const internals = { run, def: { type: 'optional', innerType: field }, optin: 'optional', optout: 'optional' };
  return Object.create(field, {
    _zod: { value: Object.create(own, Object.getOwnPropertyDescriptors(internals)) },
    clone: { value: ({ innerType }: Row) => optionalOf(innerType as Node) },
  });
}

function change(node: Node, path: string[], how: How): Node {
  const [key = '', ...rest] = path;
  const def = (node._zod?.def ?? node._def) as Row;
  const inside = (inner: unknown): Node => change(inner as Node, path, how);
  if (typeof def.getter === 'function') return inside(def.getter());
  const patch: Row = {};
  if (def.shape) {
    const shape: Record<string, Node> = { ...(typeof def.shape === 'function' ? def.shape() : def.shape) };
    const field = shape[key];
    if (!field) return node;
    if (rest.length > 0) shape[key] = change(field, rest, how);
    else if (how === 'omit') delete shape[key];
    else shape[key] = optionalOf(field);
    patch.shape = node._zod ? shape : () => shape;
  }
  for (const name of ['innerType', 'schema', 'type', 'in', 'out', 'element', 'left', 'right'])
    if (typeof def[name] === 'object' && def[name]) patch[name] = inside(def[name]);
  if (Array.isArray(def.options)) patch.options = def.options.map(inside);
  if (def.optionsMap instanceof Map)
    patch.optionsMap = new Map([...def.optionsMap].map(([tag, of]) => [tag, inside(of)]));
  if (Object.keys(patch).length === 0) return node;
  // Descriptors are copied, since a default is a getter that makes a value afresh.
  const next = Object.defineProperties(
    {},
    { ...Object.getOwnPropertyDescriptors(def), ...Object.getOwnPropertyDescriptors(patch) },
  );
  return node._zod ? node.clone(next) : new (node.constructor as new (def: Row) => Node)(next);
}

function loosenNative(schema: Schema, paths: string[][]): NativePart | undefined {
  const root = nativeRootOf(schema);
  try {
    return root && paths.reduce((part, path) => part.withOptional(path), root);
  } catch {
    // ArkType refuses a union whose branches come to overlap.
    return root;
  }
}

/** Where the library's own parts cannot be changed, a value that it refuses only for lacking those fields passes as it is. */
function loosenStandard(schema: Schema, paths: string[][], how: How): Schema {
  const standard = schema['~standard'] as Schema['~standard'] & { jsonSchema?: { input(options: unknown): Row } };
  const native = loosenNative(schema, paths);
  const excused = new Set(paths.map(String));
  const excuse = (result: StandardSchemaV1.Result<unknown>, value: unknown): StandardSchemaV1.Result<unknown> => {
    const issues = result.issues?.filter(({ path = [] }) => {
      const keys = Array.from(path, (part) => (typeof part === 'object' ? part.key : part));
      const given = keys.reduce((at, key) => (at as Record<PropertyKey, unknown> | undefined)?.[key], value);
      return given !== undefined || !excused.has(String(keys.filter((key) => typeof key !== 'number')));
    });
    return issues ? (issues.length > 0 ? { issues } : { value }) : result;
  };
  const validate: typeof standard.validate = (value) => {
    const result = (native?.schema ?? schema)['~standard'].validate(value);
    return result instanceof Promise ? result.then((each) => excuse(each, value)) : excuse(result, value);
  };
  const input = (options: unknown): unknown =>
    paths.reduce((json, path) => loosenJson(json, path, how), standard.jsonSchema?.input(options));
  const loosened = { '~standard': { version: 1, vendor: standard.vendor, validate, jsonSchema: { input } } } as Schema;
  nativeRoots.set(loosened, native);
  return loosened;
}

function loosenJson(json: Row | undefined, [key = '', ...rest]: string[], how: How): Row | undefined {
  const field = (json?.properties as Row | undefined)?.[key];
  if (!isPlainObject(field)) return json;
  const to = rest.length > 0 ? loosenJson(field, rest, how) : how === 'omit' ? undefined : field;
  const required = (json?.required as string[] | undefined)?.filter((name) => name !== key || rest.length > 0);
  return applyChanges(json, [
    { path: ['properties', key], to },
    { path: ['required'], to: required },
  ]);
}
