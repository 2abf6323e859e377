// The values that the server gives, in the form that each field's schema takes.
import { shapeOfField } from './field-shapes';
import type { CollectionModel, Generated } from './types';

/** A device numbers its new records from here up, until the server has given them their keys. */
const FIRST_PROVISIONAL = 2 ** 52;

export function createProvisionalKey(): number {
  const [high = 0, low = 0] = crypto.getRandomValues(new Uint32Array(2));
  return FIRST_PROVISIONAL + (high >>> 12) * 2 ** 32 + low;
}

/** Whether a key of a collection that numbers its keys only stands in for the one that the server will give. */
export function isProvisionalKey(key: unknown): boolean {
  return Number.isSafeInteger(Number(key)) && Number(key) >= FIRST_PROVISIONAL;
}

/** A sequence starts at the lowest number that its schema takes, and not below 1. */
export function firstNumberOf({ schema }: CollectionModel, field: string): number {
  const shape = shapeOfField(schema, field);
  const { min = 1, exclusiveMin = 0 } = shape && shape.type === 'number' ? shape.constraints : {};
  return Math.max(1, Math.ceil(min), Math.floor(exclusiveMin) + 1);
}

/** Gives a number or a moment the type of the field that is to hold it. */
export function toFieldValue({ schema }: CollectionModel, field: string, value: number | Date): unknown {
  const { type, kind, format } = shapeOfField(schema, field) || {};
  if (type === 'number') return +value;
  if (typeof value === 'number') return type === 'string' ? String(value) : kind === 'bigint' ? BigInt(value) : value;
  return type === 'string' ? value.toJSON().slice(0, format === 'date' ? 10 : undefined) : value;
}

/** What a generated field would get now. `number` is for a sequence. */
export function generate(
  model: CollectionModel,
  field: string,
  number: number,
  user: string | undefined,
  now: Date = new Date(),
): unknown {
  const kind = model.generated.get(field) as Generated;
  const { type } = shapeOfField(model.schema, field) || {};
  if (kind.endsWith('By')) return user && type === 'number' ? Number(user) : user;
  return toFieldValue(model, field, kind === 'sequence' ? number : now);
}
