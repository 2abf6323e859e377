// The way back from a schema's output to its input.
import { deepEqual, isThenable } from '../../runtime/internal';
import type { Layer } from './layer';
import { layersOf } from './layers';
import { mapParts } from './map-parts';
import { parsePart } from './parse-part';
import { type Shape, someShape } from './shape';
import { coreOf } from './unions';

function hasTypeOf(schema: object, value: unknown): boolean {
  const { kind } = coreOf(schema);
  if (kind === 'date') return value instanceof Date;
  if (/^(string|number|boolean|bigint)$/.test(kind)) return typeof value === kind;
  return !/^(object|array|record|tuple|set|map|custom)$/.test(kind) || typeof value === 'object';
}

/** In the order in which they encode. That at the far end of a pipe decodes last. */
function codecsIn(layers: Layer[]): NonNullable<Layer['codec']>[] {
  return layers.flatMap(({ pipesTo, isPreprocess, codec }) => [
    ...(pipesTo && !isPreprocess ? codecsIn(layersOf(pipesTo)) : []),
    ...(codec ? [codec] : []),
  ]);
}

export function hasCodec(shape: Shape): boolean {
  return someShape(shape, ({ layers }) => codecsIn(layers).length > 0);
}

/** Takes a schema's output back through its codecs. What is not of a codec's output type is input already. */
export function encodeValue(shape: Shape, stored: unknown): unknown {
  let value = stored;
  for (const codec of codecsIn(shape.layers)) {
    if (value === null || value === undefined || !hasTypeOf(codec.schema, value)) continue;
    const encoded = codec.encode(value);
    if (isThenable(encoded)) throw new TypeError('A codec whose encode() is async cannot be loaded into a form.');
    value = encoded;
  }
  const isPlainUnion = shape.type === 'other' && shape.kind === 'union';
  return isPlainUnion && hasCodec(shape)
    ? encodeMember(shape.members ?? [], value)
    : mapParts(shape, value, encodeValue);
}

/** An output does not say which member of a union made it. That is the one which makes it again, or else takes it. */
function encodeMember(members: Shape[], stored: unknown): unknown {
  const ways = members.flatMap((member) => {
    try {
      const input = encodeValue(member, stored);
      const output = parsePart(member, input);
      return output ? { input, isExact: deepEqual(output.value, stored) } : [];
    } catch {
      // A codec need not cope with another member's value.
      return [];
    }
  });
  return (ways.find(({ isExact }) => isExact) ?? ways[0] ?? { input: stored }).input;
}

/** The input for a value that one of a shape's layers gives as its output, as it does a default. */
export function encodeFrom(shape: Shape, layer: Layer, output: unknown): unknown {
  return encodeValue({ ...shape, layers: shape.layers.slice(shape.layers.indexOf(layer)) }, output);
}
