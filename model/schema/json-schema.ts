// Reads a Standard Schema through the JSON Schema that it offers. Its library's own parts add what that cannot say.
import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import { HaversackError } from '../../runtime/index';
import { getOwn } from '../../runtime/internal';
import type { Constraints, Layer, Meta, Schema } from './layer';
import type { NativePart } from './native-part';
import { nativeRootOf } from './native-root';

interface Json extends Meta {
  /** Ours, for what JSON Schema has no type for. */
  kind?: string;
  type?: string | string[];
  $ref?: string;
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  format?: string;
  anyOf?: Json[];
  oneOf?: Json[];
  allOf?: Json[];
  properties?: Record<string, Json>;
  required?: string[];
  additionalProperties?: Json | boolean;
  propertyNames?: Json;
  items?: Json | boolean;
  prefixItems?: Json[];
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
}

class JsonPart {
  /** The parts inside it by their place, so that each is the same object every time. */
  readonly inside: Map<string, JsonPart> = new Map();

  constructor(
    readonly json: Json,
    /** The whole document, and the parts of it that are referred to. One that comes again is the same object. */
    readonly document: { root: Json; parts: Map<Json, JsonPart> },
    readonly native: NativePart | undefined,
    readonly isOptional = false,
  ) {}
}

export type { JsonPart };

const FORMATS: Record<string, string> = { 'date-time': 'datetime', uri: 'url' };
const VALIBOT_KINDS = /^(date|file|blob|bigint|set|map|instance|custom)$/;

/** By vendor, the options without which a converter throws at a date or a refinement. */
const LIBRARY_OPTIONS: Record<string, Record<string, unknown>> = {
  valibot: {
    errorMode: 'ignore',
    overrideSchema: ({ valibotSchema, jsonSchema }: { valibotSchema: ValibotSchema; jsonSchema: Json }) =>
      describeValibot(valibotSchema, jsonSchema),
    overrideAction: ({ valibotAction, jsonSchema }: { valibotAction: { type: string }; jsonSchema: Json }) =>
      valibotAction.type === 'iso_date_time' ? { ...jsonSchema, format: 'datetime-local' } : undefined,
  },
  arktype: {
    fallback: {
      default: ({
        base,
        code,
        domain,
        proto,
      }: {
        base: Json;
        code: string;
        domain?: string;
        proto?: { name: string };
      }) => ({
        ...base,
        kind: code === 'date' ? code : (domain ?? kindOfClass(proto)),
      }),
    },
  },
};

interface ValibotSchema {
  type: string;
  class?: { name: string };
  value?: { type: string; options?: unknown[] };
}

function describeValibot({ type, class: made, value }: ValibotSchema, json: Json): Json | undefined {
  if (type === 'loose_object') return { ...json, additionalProperties: true };
  if (!VALIBOT_KINDS.test(type)) return;
  const items = type === 'set' ? (value?.options ? { enum: value.options } : { type: value?.type }) : undefined;
  return { ...json, items, kind: kindOfClass(made) ?? (type === 'blob' ? 'file' : type) };
}

function kindOfClass(made: { name: string } | undefined): string | undefined {
  return made && (/^(File|Blob)$/.test(made.name) ? 'file' : made.name.toLowerCase());
}

const roots = /* @__PURE__ */ new WeakMap<Schema, JsonPart>();

export function isJsonPart(value: object): value is JsonPart {
  return value instanceof JsonPart;
}

export function offersJsonSchema(schema: unknown): schema is Schema {
  return (schema as Partial<StandardJSONSchemaV1> | undefined)?.['~standard']?.jsonSchema !== undefined;
}

export function toJsonPart(schema: Schema): JsonPart {
  const part = roots.get(schema) ?? convert(schema);
  roots.set(schema, part);
  return part;
}

function convert(schema: Schema): JsonPart {
  const { vendor, jsonSchema } = (schema as unknown as StandardJSONSchemaV1)['~standard'];
  try {
    const root = jsonSchema.input({ target: 'draft-2020-12', libraryOptions: getOwn(LIBRARY_OPTIONS, vendor) });
    return partOf(root, { root, parts: new Map() }, nativeRootOf(schema));
  } catch (cause) {
    const message = `The schema could not be turned into JSON Schema: ${(cause as Error).message}`;
    throw new HaversackError('forms/unsupported-schema', message, { cause });
  }
}

function partOf(json: Json, document: JsonPart['document'], native: NativePart | undefined): JsonPart {
  const part = document.parts.get(json) ?? new JsonPart(json, document, native);
  document.parts.set(json, part);
  return part;
}

export function readJsonPart(schema: JsonPart): Layer {
  const { json, document, native, inside, isOptional } = schema;
  function part(place: string, inner: Json, own?: () => NativePart | undefined, mayLack = false): JsonPart {
    if (!inside.has(place)) inside.set(place, new JsonPart(inner, document, own?.(), mayLack));
    return inside.get(place) as JsonPart;
  }
  function parts(list: Json[] | undefined): JsonPart[] | undefined {
    const members = list && native?.members();
    // A null may be an option that only the JSON has. With any other difference, the places do not agree.
    const isAligned = [list?.length, list?.findLastIndex(({ type }) => type === 'null')].includes(members?.length);
    return list?.map((each, at) => part(`${at}`, each, () => (isAligned ? members?.[at] : undefined)));
  }
  const common = { schema, meta: {}, constraints: [], hasRules: false, hasCode: false, isPreprocess: false };
  if (isOptional) return { ...common, kind: 'optional', inner: part('inner', json, () => native) };
  const { title, description, widget, placeholder, autocomplete, labels, means, currency, readOnly } = json;
  const own = {
    ...common,
    meta: { title, description, widget, placeholder, autocomplete, labels, means, currency, readOnly },
    preset: 'default' in json ? () => structuredClone(json.default) : undefined,
    alone: native?.schema,
    ...native?.facts,
  };
  if (json.$ref) {
    const inner = partOf(resolve(json.$ref, document.root), document, native && { ...native, facts: {} });
    return { ...own, kind: 'lazy', inner };
  }
  if (json.allOf) return { ...own, kind: 'intersection', sides: parts(json.allOf) };
  const types = Array.isArray(json.type) && !json.enum ? json.type.map((type) => ({ ...json, type })) : undefined;
  const options = parts(json.anyOf ?? json.oneOf ?? types);
  if (options) return { ...own, kind: 'union', options };
  const values = json.enum ?? ('const' in json ? [json.const] : json.type === 'null' ? [null] : undefined);
  if (values) return { ...own, kind: values.includes(null) && values.length > 1 ? 'nullable' : 'enum', values };
  const { properties, required = [], additionalProperties: others, format } = json;
  const toProperty = ([key, inner]: [string, Json]): [string, JsonPart] => [
    key,
    part(`.${key}`, inner, () => native?.property(key), !required.includes(key) && !('default' in inner)),
  ];
  const entry = typeof others === 'object' ? others : {};
  const element = json.type === 'object' ? entry : json.prefixItems ? json.items : (json.items ?? {});
  return {
    ...own,
    kind: kindOf(json),
    constraints: [toConstraints(json)],
    format: format && (getOwn(FORMATS, format) ?? format),
    properties: properties && Object.fromEntries(Object.entries(properties).map(toProperty)),
    isLoose: Boolean(others),
    element: typeof element === 'object' ? part('element', element, native?.element) : undefined,
    keys: part('keys', json.propertyNames ?? { type: 'string' }),
    items: parts(json.prefixItems),
  };
}

function kindOf({ kind, type = 'any', properties, prefixItems }: Json): string {
  if (kind) return kind;
  if (type === 'object') return properties ? type : 'record';
  return prefixItems ? 'tuple' : type === 'integer' ? 'number' : String(type);
}

function resolve(ref: string, root: Json): Json {
  const names = ref.split('/').slice(1);
  const unescaped = names.map((name) => decodeURIComponent(name).replaceAll('~1', '/').replaceAll('~0', '~'));
  const found = unescaped.reduce<unknown>((at, name) => at && getOwn(at as Record<string, unknown>, name), root);
  // Another document is never fetched, so what it describes may be anything.
  return (ref.startsWith('#') && found) || {};
}

function toConstraints(json: Json): Constraints {
  return {
    min: json.minimum ?? json.minLength ?? json.minItems,
    max: json.maximum ?? json.maxLength ?? json.maxItems,
    exclusiveMin: json.exclusiveMinimum,
    exclusiveMax: json.exclusiveMaximum,
    step: json.multipleOf ?? (json.type === 'integer' ? 1 : undefined),
  };
}
