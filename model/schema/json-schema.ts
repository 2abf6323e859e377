// Reads a Standard Schema through the JSON Schema that it offers. Its parts cannot validate by themselves.
import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import { HaversackError } from '../../runtime/index';
import { getOwn } from '../../runtime/internal';
import type { Constraints, Layer, Meta, Schema } from './layer';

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
  constructor(
    readonly json: Json,
    /** The whole document, and the parts of it that have been met. One that comes again is the same object. */
    readonly document: { root: Json; parts: Map<Json, JsonPart> },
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
    return partOf(root, { root, parts: new Map() });
  } catch (cause) {
    const message = `The schema could not be turned into JSON Schema: ${(cause as Error).message}`;
    throw new HaversackError('forms/unsupported-schema', message, { cause });
  }
}

function partOf(json: Json, document: JsonPart['document']): JsonPart {
  const part = document.parts.get(json) ?? new JsonPart(json, document);
  document.parts.set(json, part);
  return part;
}

export function readJsonPart(schema: JsonPart): Layer {
  const { json, document, isOptional } = schema;
  const part = (inner: Json | boolean | undefined): JsonPart | undefined =>
    typeof inner === 'object' ? partOf(inner, document) : undefined;
  const parts = (list: Json[] | undefined): JsonPart[] | undefined => list?.map((each) => partOf(each, document));
  const common = { schema, meta: {}, constraints: [], hasRules: false, hasCode: false, isPreprocess: false };
  if (isOptional) return { ...common, kind: 'optional', inner: part(json) };
  const { title, description, widget, placeholder, autocomplete, labels, means, currency, readOnly } = json;
  const own = {
    ...common,
    meta: { title, description, widget, placeholder, autocomplete, labels, means, currency, readOnly },
    preset: 'default' in json ? () => structuredClone(json.default) : undefined,
  };
  if (json.$ref) return { ...own, kind: 'lazy', inner: part(resolve(json.$ref, document.root)) };
  if (json.allOf) return { ...own, kind: 'intersection', sides: parts(json.allOf) };
  const types = Array.isArray(json.type) && !json.enum ? json.type.map((type) => ({ ...json, type })) : undefined;
  const options = parts(json.anyOf ?? json.oneOf ?? types);
  if (options) return { ...own, kind: 'union', options };
  const values = json.enum ?? ('const' in json ? [json.const] : json.type === 'null' ? [null] : undefined);
  if (values) return { ...own, kind: values.includes(null) && values.length > 1 ? 'nullable' : 'enum', values };
  const { properties, required = [], additionalProperties: others, format } = json;
  const toProperty = ([key, inner]: [string, Json]): [string, JsonPart] => [
    key,
    required.includes(key) || 'default' in inner ? partOf(inner, document) : new JsonPart(inner, document, true),
  ];
  return {
    ...own,
    kind: kindOf(json),
    constraints: [toConstraints(json)],
    format: format && (getOwn(FORMATS, format) ?? format),
    properties: properties && Object.fromEntries(Object.entries(properties).map(toProperty)),
    isLoose: Boolean(others),
    element: part(
      json.type === 'object'
        ? typeof others === 'object'
          ? others
          : {}
        : json.prefixItems
          ? json.items
          : (json.items ?? {}),
    ),
    keys: part(json.propertyNames ?? { type: 'string' }),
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
