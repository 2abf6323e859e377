import { type Child, createShape, everyChildOf, type GroupShape, partsOf, type Shape } from './shape';

function objectsIn(shape: GroupShape): GroupShape[] {
  return shape.type === 'object' ? [shape] : shape.branches.flatMap((branch) => objectsIn(branch.shape));
}

/** Whether one column can hold the values of both, read in the same way. */
function isAlike(a: Shape, b: Shape): boolean {
  if (a.layers[0]?.schema === b.layers[0]?.schema) return true;
  const isPlain = (shape: Shape): boolean => partsOf(shape).length === 0 && !shape.layers.some(({ codec }) => codec);
  return isPlain(a) && isPlain(b) && a.type === b.type && a.kind === b.kind && a.format === b.format;
}

function join(shapes: [Shape, ...Shape[]], isInAll: boolean): Shape {
  const [first] = shapes;
  const absent = shapes.find((each) => each.absent)?.absent ?? (isInAll ? undefined : { value: undefined });
  if (!shapes.every((each) => isAlike(first, each)))
    return { ...createShape({ type: 'other', members: shapes }, first.meta), kind: 'union', absent };
  const options = [...new Set(shapes.flatMap((each) => (each.type === 'enum' ? each.options : [])))];
  return { ...first, absent, preset: isInAll ? first.preset : undefined, ...(first.type === 'enum' && { options }) };
}

/** Each key that a record may have, once: the columns of a list of them. One that some branch lacks is optional. */
export function recordFieldsOf(shape: GroupShape): Child[] {
  if (shape.type === 'object') return shape.children;
  const byKey = new Map<string, [Shape, ...Shape[]]>();
  for (const [key, child] of everyChildOf(shape)) byKey.set(key, [...(byKey.get(key) ?? []), child]);
  const objects = objectsIn(shape).map((object) => new Map(everyChildOf(object)));
  return [...byKey].map(([key, shapes]) => [
    key,
    join(
      shapes,
      objects.every((object) => object.has(key)),
    ),
  ]);
}
