import type { StandardSchemaV1 } from '@standard-schema/spec';
import { getOwn } from '../../runtime/internal';
import type { Constraints, ZodSchema } from './layer';
import { type Child, type Choice, childrenOf, readFormShape, type Shape, withoutBlanks } from './shape';

/** How a field is drawn. The schema's `.meta()` can say the same, with `title` for `label`. */
export interface Appearance {
  label?: string;
  description?: string;
  /** The name of a built-in widget, or of one given to `SchemaForm`. */
  widget?: string;
  placeholder?: string;
  autocomplete?: string;
  /** The text for each of an enum's values. */
  labels?: Record<string, string>;
}

/** What a renderer needs to know about one field. A property that does not apply is left out. */
export interface SchemaField<Key extends string = string> extends Appearance {
  key: Key;
  /** `other` is a kind that no built-in widget draws. */
  type: Shape['type'];
  /** False if the schema is optional or nullable, or has a default. */
  required: boolean;
  /** From `.meta({ title })`, or else the key in words. */
  label: string;
  /** Zod's name for the format of a string, such as `email`, `url` or `date`. */
  format?: string;
  constraints?: Constraints;
  /** An enum's values. */
  options?: Choice[];
  /** An object's fields, or a union's discriminator. */
  children?: SchemaField[];
  /** A union's fields for each choice of the discriminator. */
  branches?: { values: Choice[]; children: SchemaField[] }[];
  /** An array's row, whose key is `''`. */
  item?: SchemaField;
  /** Set where a schema comes back to one that holds it. What is inside is then left out. */
  recursive?: true;
}

export const PASSWORD: RegExp = /pass(word|wd|code|phrase)/i;

/**
 * Describes the fields of a Zod object, in order.
 * @example getSchemaFields(z.object({ age: z.number().min(18) }));
 * // [{ key: 'age', type: 'number', required: true, label: 'Age', constraints: { min: 18 } }]
 */
export function getSchemaFields<S extends ZodSchema>(
  schema: S,
): SchemaField<keyof StandardSchemaV1.InferInput<S> & string>[] {
  return childrenOf(readFormShape(schema), undefined).map(describeDeeply) as SchemaField<never>[];
}

function describeDeeply([key, shape]: Child): SchemaField {
  const field = describeField(key, shape);
  if (shape.recursive) return { ...field, recursive: true };
  if (shape.type === 'array') field.item = describeDeeply(['', shape.item]);
  if (shape.type === 'object') field.children = shape.children.map(describeDeeply);
  if (shape.type === 'union') {
    field.children = [describeField(shape.discriminator, shape.tag)];
    field.branches = shape.branches.map(({ tags, shape: { children } }) => ({
      values: tags as Choice[],
      children: children.filter(([name]) => name !== shape.discriminator).map(describeDeeply),
    }));
  }
  return field;
}

/** Describes one field, without what is inside it. */
export function describeField(key: string, shape: Shape, override: Appearance = {}): SchemaField {
  const { meta, constraints } = shape;
  return withoutBlanks({
    key,
    type: shape.type,
    required: !shape.absent && !shape.preset,
    label: override.label ?? meta.title ?? toWords(key),
    description: override.description ?? meta.description,
    widget: override.widget ?? meta.widget ?? (shape.type === 'string' && PASSWORD.test(key) ? 'password' : undefined),
    placeholder: override.placeholder ?? meta.placeholder,
    autocomplete: override.autocomplete ?? meta.autocomplete,
    labels: override.labels ?? meta.labels,
    format: shape.format,
    constraints: Object.keys(constraints).length > 0 ? constraints : undefined,
    options: shape.type === 'enum' ? shape.options : undefined,
  });
}

/** The text for one of an enum's values. */
export function labelOfOption({ labels = {} }: SchemaField, option: Choice): string {
  return getOwn(labels, String(option)) ?? String(option);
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
