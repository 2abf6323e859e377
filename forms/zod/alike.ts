// Whether two branches of a union mean the same by a field, so that what is entered in one holds in the other.
import { isFraction, isGroup, type Layer, type Shape } from '../../model/internal';
import { deepEqual } from '../../runtime/internal';
import { type Start, toStartingValue } from './values';

export function areAlike(a: Shape, b: Shape, start: Start): boolean {
  if (a === b) return true;
  if (isGroup(a) || a.type === 'array' || a.type === 'other') return a.layers[0]?.schema === b.layers[0]?.schema;
  return deepEqual(traitsOf(a), traitsOf(b)) && haveSameCodecs(a, b) && startAlike(a, b, start);
}

/** Its kind and its unit. */
function traitsOf(shape: Shape): unknown[] {
  const { type, kind, format, meta, constraints } = shape;
  const percent = meta.widget === 'percent' && (isFraction({ ...meta, constraints }) ? 'fraction' : 'whole');
  return [type, kind, format, 'options' in shape && shape.options, percent, meta.currency, meta.widget === 'money'];
}

function haveSameCodecs(a: Shape, b: Shape): boolean {
  const [ours, theirs] = [a, b].map(({ layers }) => layers.filter(({ codec }) => codec)) as [Layer[], Layer[]];
  return ours.length === theirs.length && ours.every((layer, at) => isSameCodec(layer, theirs[at] as Layer));
}

/** `.meta()` copies a codec. A copy has the same ends, as may a codec of another scale, which a number tells apart. */
function isSameCodec(a: Layer, b: Layer): boolean {
  if (a.schema === b.schema) return true;
  if (a.inner !== b.inner || a.pipesTo !== b.pipesTo) return false;
  const [ours, theirs] = [a, b].map(({ codec }) => {
    try {
      return codec?.decode(1234.5);
    } catch {
      return undefined;
    }
  });
  return deepEqual(ours, theirs);
}

/** One that starts otherwise is apart, or a branch would send another's default. */
function startAlike(a: Shape, b: Shape, start: Start): boolean {
  return `${toStartingValue(a, undefined, start)}` === `${toStartingValue(b, undefined, start)}`;
}
