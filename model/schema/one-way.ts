// Finds a transform whose output, once stored, would be changed again by the next save.
import { deepEqual, isThenable } from '../../runtime/internal';
import type { Layer } from './layer';
import { childrenOf, isGroup, partsOf, type Shape } from './shape';
import { coreOf } from './unions';

const SAMPLES: Record<string, unknown[]> = {
  string: [' Ab-c  1 ', '12.50', ''],
  number: [12.345, -7, 0],
  boolean: [true, false],
  date: [/* @__PURE__ */ new Date(1_741_141_800_123)],
};

/** The `n`th value to try a transform with. */
function sampleOf(shape: Shape, n: number): unknown {
  if (shape.recursive) return shape.type === 'array' ? [] : undefined;
  if (shape.type === 'array')
    return [n, n + 1].map((each) => sampleOf(shape.item, each)).filter((each) => each !== undefined);
  if (isGroup(shape)) {
    const tag = shape.type === 'union' ? { [shape.discriminator]: sampleOf(shape.tag, n) } : undefined;
    return Object.fromEntries(childrenOf(shape, tag).map(([key, child]) => [key, sampleOf(child, n)]));
  }
  const values = shape.type === 'enum' ? shape.options : SAMPLES[shape.type];
  return values?.[n % values.length];
}

const typeOf = (value: unknown): string => Object.prototype.toString.call(value);

/** Whether it keeps the type of each sample that it takes, and changes nothing the second time. */
function onlyTidies(shape: Shape, transform: (value: unknown) => unknown): boolean {
  const verdicts = [0, 1, 2].flatMap((n) => {
    const sample = sampleOf(shape, n);
    try {
      const once = transform(sample);
      if (isThenable(once)) Promise.resolve(once).catch(() => {});
      if (once === null || once === undefined) return [];
      return typeOf(once) === typeOf(sample) && deepEqual(transform(once), once);
    } catch {
      return [];
    }
  });
  return verdicts.length > 0 && verdicts.every(Boolean);
}

function isOneWay(shape: Shape, { transform, pipesTo, isPreprocess, codec }: Layer): boolean {
  // A preprocess is written to take anything.
  if (isPreprocess || codec) return false;
  if (transform) return !onlyTidies(shape, transform);
  const [start, end] = [shape.layers.at(-1) as Layer, pipesTo && coreOf(pipesTo)];
  return Boolean(end?.coerces && !start.coerces && start.kind !== end.kind && !/any|unknown|union/.test(start.kind));
}

/** The path of the first such field, or an empty one for the whole record. */
export function findOneWay(shape: Shape): string[] | undefined {
  if (shape.layers.some((layer) => isOneWay(shape, layer))) return [];
  for (const [key, part] of partsOf(shape)) {
    const path = findOneWay(part);
    if (path) return key ? [key, ...path] : path;
  }
}
