import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type CheckDef, checksOf, type ZodSchema } from './internals';
import { type Choice, readFormShape, type Shape } from './shape';

/** Limits on a number, or on the length of text or an array. */
export interface Constraints {
  min?: number;
  max?: number;
  exclusiveMin?: number;
  exclusiveMax?: number;
  step?: number;
  pattern?: RegExp;
}

/** What a renderer needs to know about one field. A property that does not apply is left out. */
export interface SchemaField<Key extends string = string> {
  key: Key;
  type: 'string' | 'number' | 'boolean' | 'enum' | 'object' | 'array';
  /** False if the schema is optional or nullable, or has a default. */
  required: boolean;
  /** Zod's name for the format of a string, such as `email`, `url` or `date`. */
  format?: string;
  constraints?: Constraints;
  /** From `.meta({ title })`. */
  label?: string;
  /** From `.describe()`. */
  description?: string;
  /** An enum's values. */
  options?: Choice[];
  /** An object's fields. */
  children?: SchemaField[];
  /** An array's row, whose key is `''`. */
  item?: SchemaField;
}

/**
 * Describes the fields of a Zod object, in order.
 * @example getSchemaFields(z.object({ age: z.number().min(18) }));
 * // [{ key: 'age', type: 'number', required: true, constraints: { min: 18 } }]
 */
export function getSchemaFields<S extends ZodSchema>(
  schema: S,
): SchemaField<keyof StandardSchemaV1.InferInput<S> & string>[] {
  return readFormShape(schema).children.map(describe) as SchemaField<never>[];
}

function describe([key, shape]: [string, Shape]): SchemaField {
  const checks = shape.layers.flatMap(checksOf);
  const metas = shape.layers.map((layer) => layer.meta?.());
  const constraints = toConstraints(checks);
  const field: SchemaField = {
    key,
    type: shape.type,
    required: !shape.absent && !shape.preset,
    format: shape.type === 'string' ? checks.find(isNamedFormat)?.format : undefined,
    constraints: Object.keys(constraints).length > 0 ? constraints : undefined,
    label: metas.find((meta) => meta?.title)?.title,
    description: metas.find((meta) => meta?.description)?.description,
    options: shape.type === 'enum' ? shape.options : undefined,
    children: shape.type === 'object' ? shape.children.map(describe) : undefined,
    item: shape.type === 'array' ? describe(['', shape.item]) : undefined,
  };
  return Object.fromEntries(Object.entries(field).filter(([, value]) => value !== undefined)) as unknown as SchemaField;
}

/** Zod counts tests on a part of the text among its formats too. */
function isNamedFormat({ format }: CheckDef): boolean {
  return format !== undefined && !/^(regex|includes|(starts|ends)_with|(lower|upper)case)$/.test(format);
}

function toConstraints(checks: readonly CheckDef[]): Constraints {
  const found: Constraints = {};
  const atLeast = (name: 'min' | 'exclusiveMin', limit: unknown): void => {
    found[name] = Math.max(found[name] ?? -Infinity, Number(limit));
  };
  const atMost = (name: 'max' | 'exclusiveMax', limit: unknown): void => {
    found[name] = Math.min(found[name] ?? Infinity, Number(limit));
  };
  for (const { check, format, minimum, maximum, length, value, inclusive, pattern } of checks) {
    if (check === 'min_length' || check === 'length_equals') atLeast('min', minimum ?? length);
    if (check === 'max_length' || check === 'length_equals') atMost('max', maximum ?? length);
    if (check === 'greater_than') atLeast(inclusive ? 'min' : 'exclusiveMin', value);
    if (check === 'less_than') atMost(inclusive ? 'max' : 'exclusiveMax', value);
    if (check === 'multiple_of') found.step = Number(value);
    if (check === 'number_format' && format?.includes('int')) found.step ??= 1;
    if (format === 'regex') found.pattern = pattern;
  }
  return found;
}
