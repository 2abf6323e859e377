// Between a value as it is stored or sent, and as its schema takes it.
import { getOwn, isPlainObject, isThenable } from '../../runtime/internal';
import { kindOfShape } from '../kinds/kind-of';
import { childrenOf, isGroup, partsOf, type Shape } from './shape';
import { coreOf } from './unions';

/** The text that a date was read from, which may say more than a `Date` can: an offset, or microseconds. */
const texts = /* @__PURE__ */ new WeakMap<Date, string>();

type Change = (shape: Shape, value: unknown) => unknown;

/** `value` with `change` made to each of its parts. It is `value` itself if that changes none. */
function mapParts(shape: Shape, value: unknown, change: Change): unknown {
  const { item, members } = shape as { item?: Shape; members?: Shape[] };
  if (Array.isArray(value) || value instanceof Set) {
    const items = [...value];
    const next = items.map((each, index) => {
      const part = (shape.kind === 'tuple' && members?.[index]) || item;
      return part ? change(part, each) : each;
    });
    if (next.every((each, index) => each === items[index])) return value;
    return value instanceof Set ? new Set(next) : next;
  }
  if (!isPlainObject(value)) return value;
  const parts = isGroup(shape)
    ? childrenOf(shape, value)
    : item
      ? Object.keys(value).map((key) => [key, item] as const)
      : [];
  const changed = parts
    .map(([key, part]) => [key, change(part, getOwn(value, key))] as const)
    .filter(([key, next]) => next !== getOwn(value, key));
  return changed.length > 0 ? { ...value, ...Object.fromEntries(changed) } : value;
}

function hasTypeOf(schema: object, value: unknown): boolean {
  const { kind } = coreOf(schema);
  if (kind === 'date') return value instanceof Date;
  if (/^(string|number|boolean|bigint)$/.test(kind)) return typeof value === kind;
  return !/^(object|array|record|tuple|set|map|custom)$/.test(kind) || typeof value === 'object';
}

export function hasCodec(shape: Shape): boolean {
  return shape.layers.some(({ codec }) => codec) || partsOf(shape).some(([, part]) => hasCodec(part));
}

/** Takes a schema's output back through its codecs. What is not of a codec's output type is input already. */
export function encodeValue(shape: Shape, stored: unknown): unknown {
  let value = stored;
  for (const { codec } of shape.layers) {
    if (!codec || value === null || value === undefined || !hasTypeOf(codec.schema, value)) continue;
    const encoded = codec.encode(value);
    if (isThenable(encoded)) throw new TypeError('A codec whose encode() is async cannot be loaded into a form.');
    value = encoded;
  }
  return mapParts(shape, value, encodeValue);
}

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
