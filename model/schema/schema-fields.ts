import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Appearance, Constraints, Schema } from './layer';
import { namesPassword } from './passwords';
import { readRecordShape } from './read-shape';
import { type Child, type Choice, childrenOf, everyChildOf, type Overlay, type Shape, withoutBlanks } from './shape';

/** What a renderer needs to know about one field. A property that does not apply is left out. */
export interface SchemaField<Key extends string = string> extends Appearance {
  key: Key;
  type: Shape['type'];
  /** Where `type` is `other`: `bigint`, `record`, `set`, `tuple`, `union`, `intersection`, `json`, or Zod's name. */
  kind?: string;
  /** False if the schema is optional or nullable, or has a default. */
  required: boolean;
  /** From `.meta({ title })`, or else the key in words. */
  label: string;
  /** Zod's name for the format of a string, such as `email`, `url` or `date`. For a `Date`, `date` or `datetime`. */
  format?: string;
  constraints?: Constraints;
  /** An enum's values. */
  options?: Choice[];
  /** An object's fields, or a union's discriminator. */
  children?: SchemaField[];
  /** A union's fields for each choice of the discriminator. */
  branches?: { values: Choice[]; children: SchemaField[] }[];
  /** An array's row, or what a set or a record holds. Its key is `''`. */
  item?: SchemaField;
  /** A tuple's places, or the kinds that a plain union takes. */
  members?: SchemaField[];
  /** Set where a schema comes back to one that holds it. What is inside is then left out. */
  recursive?: true;
}

/**
 * Describes the fields of an object's schema, in order.
 * @param overrides by key, what is said about a field beside the schema
 * @example getSchemaFields(z.object({ age: z.number().min(18) }));
 * // [{ key: 'age', type: 'number', required: true, label: 'Age', constraints: { min: 18 } }]
 */
export function getSchemaFields<S extends Schema>(
  schema: S,
  overrides?: Record<string, Appearance | undefined>,
): SchemaField<keyof StandardSchemaV1.InferInput<S> & string>[] {
  const shape = readRecordShape(schema, overrides as Overlay['fields']);
  return childrenOf(shape, undefined).map(describeDeeply) as SchemaField<never>[];
}

export function describeDeeply([key, shape]: Child): SchemaField {
  const field = describeField(key, shape);
  if (shape.recursive) return { ...field, recursive: true };
  if ('item' in shape && shape.item) field.item = describeDeeply(['', shape.item]);
  if ('members' in shape && shape.members) field.members = shape.members.map((each) => describeDeeply(['', each]));
  if (shape.type === 'object') field.children = shape.children.map(describeDeeply);
  if (shape.type === 'union') {
    field.children = [describeField(shape.discriminator, shape.tag)];
    field.branches = shape.branches.map((branch) => ({
      values: branch.tags as Choice[],
      children: [...new Map(everyChildOf(branch.shape))]
        .filter(([name]) => name !== shape.discriminator)
        .map(describeDeeply),
    }));
  }
  return field;
}

/** Describes one field, without what is inside it. */
export function describeField(key: string, shape: Shape): SchemaField {
  const { meta, constraints, kind } = shape;
  return withoutBlanks({
    key,
    type: kind ? 'other' : shape.type,
    kind,
    required: !shape.absent && !shape.preset,
    label: meta.label ?? meta.title ?? toWords(key),
    description: meta.description,
    widget: meta.widget ?? (shape.type === 'string' && namesPassword(key) ? 'password' : undefined),
    placeholder: meta.placeholder,
    autocomplete: meta.autocomplete,
    labels: meta.labels,
    currency: meta.currency,
    readOnly: meta.readOnly,
    format: shape.format,
    constraints: Object.keys(constraints).length > 0 ? constraints : undefined,
    options: shape.type === 'enum' ? shape.options : undefined,
  });
}

/** `firstName` and `first_name` become "First name". A run of capitals stays as it is. */
function toWords(key: string): string {
  const words = key
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .replace(/[_-]+/g, ' ')
    .replace(/ \p{Lu}(?!\p{Lu})/gu, (start) => start.toLowerCase())
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
