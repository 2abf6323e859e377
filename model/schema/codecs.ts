// The way back from a schema's output to its input.
import { isThenable } from '../../runtime/internal';
import { mapParts } from './map-parts';
import { partsOf, type Shape } from './shape';
import { coreOf } from './unions';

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
