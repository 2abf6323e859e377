// Whether two branches of a union mean the same by a field, so that what is entered in one holds in the other.
import { isFraction, isGroup, type Layer, type Shape } from '../../model/internal';
import { deepEqual } from '../../runtime/internal';
import { type Start, toStartingValue } from './values';

/** The kinds of which a shape says all. */
const KNOWN = /^(bigint|record|set|tuple|union|json)$/;

/** Rules may differ, since each branch checks by its own. */
export function areAlike(a: Shape, b: Shape, start: Start): boolean {
  if (a === b || (hasParts(a) && a.layers[0]?.schema === b.layers[0]?.schema)) return true;
  if (!deepEqual(traitsOf(a), traitsOf(b)) || !haveSameCodecs(a, b) || !startAlike(a, b, start)) return false;
  if (!hasParts(a)) return true;
  if (isGroup(a) && (!a.absent !== !b.absent || a.meta.readOnly !== b.meta.readOnly)) return false;
  if (a.recursive || b.recursive || (a.type === 'other' && !KNOWN.test(a.kind ?? '')))
    return a.layers.at(-1)?.schema === b.layers.at(-1)?.schema;
  const [ours, theirs] = [partsOf(a), partsOf(b)];
  return (
    ours.size === theirs.size &&
    [...ours].every(([place, part]) => {
      const other = theirs.get(place);
      // The parts of one value are drawn once, with the limits of one branch.
      return (
        other && areAlike(part, other, start) && (a.type !== 'other' || deepEqual(part.constraints, other.constraints))
      );
    })
  );
}

function hasParts(shape: Shape): boolean {
  return isGroup(shape) || shape.type === 'array' || shape.type === 'other';
}

/** What is directly inside a shape, by a name for its place. */
function partsOf(shape: Shape): Map<string, Shape> {
  if (shape.type === 'object') return new Map(shape.children);
  if (shape.type === 'union')
    return new Map([
      [shape.discriminator, shape.tag],
      ...shape.branches.map(({ tags, shape }, at) => [JSON.stringify([at, tags]), shape] as const),
    ]);
  const { keys, item, members } = shape as Extract<Shape, { type: 'other' }>;
  return new Map(Object.entries({ ...members, keys, item }).filter(([, part]) => part) as [string, Shape][]);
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
  // A default may be another each time, as a new id is.
  if ([a, b].every(({ preset }) => preset && !deepEqual(preset(), preset()))) return true;
  if (isGroup(a)) return deepEqual(a.preset?.(), b.preset?.());
  if (hasParts(a)) return deepEqual(toStartingValue(a, undefined, start), toStartingValue(b, undefined, start));
  return `${toStartingValue(a, undefined, start)}` === `${toStartingValue(b, undefined, start)}`;
}
