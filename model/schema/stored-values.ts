// Between a value as it is stored or sent, and as its schema takes it.
import { isPlainObject } from '../../runtime/internal';
import { kindOfShape } from '../kinds/kind-of';
import { mapParts } from './map-parts';
import type { Shape } from './shape';
import { coreOf } from './unions';

/** The text that a date was read from, which may say more than a `Date` can: an offset, or microseconds. */
const texts = /* @__PURE__ */ new WeakMap<Date, string>();

/** Makes dates, sets and bigints again from what JSON made of them, in a schema's input or in its output. */
export function reviveValue(shape: Shape, json: unknown, side: 'input' | 'output'): unknown {
  const output = side === 'output' && shape.layers.find(({ codec }) => codec)?.codec?.schema;
  if (output) return coreOf(output).kind === 'date' && typeof json === 'string' && json ? new Date(json) : json;
  const { fromJson } = kindOfShape(shape);
  // The sync server tags these two.
  const plain = fromJson && isPlainObject(json) ? (json.$set ?? json.$bigint ?? json) : json;
  const value = fromJson && plain !== undefined ? fromJson(plain) : plain;
  if (value instanceof Date && typeof json === 'string') texts.set(value, json);
  return mapParts(shape, value, (part, each) => reviveValue(part, each, side));
}

/** Gives each absent field that has a default its default, as a form shows it. */
export function withDefaults(shape: Shape, value: unknown): unknown {
  return mapParts(shape, value === undefined ? shape.preset?.() : value, withDefaults);
}

/** A value that JSON can take whole: with a list for each set, digits for each bigint, and a date as it was read. */
export function toPlainValue(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Date) return texts.get(value) ?? value;
  if (Array.isArray(value) || value instanceof Set) return Array.from(value, toPlainValue);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, toPlainValue(part)]));
}
