// Finds the one group of fields that a union or an intersection of objects amounts to.
import type { Layer } from './layer';
import { layersOf } from './layers';
import { type Branch, type Child, type Choice, type GroupShape, isGroup, type Shape, type Structure } from './shape';

export function coreOf(schema: object): Layer {
  return layersOf(schema).at(-1) as Layer;
}

/** The values of an enum, a literal, or a union of those, without the blanks. */
export function valuesOf({ values, options }: Layer): unknown[] | undefined {
  const lists = values ? [values] : options?.map((option) => valuesOf(coreOf(option)));
  return lists?.every(Boolean) ? lists.flat().filter((value) => (value ?? '') !== '') : undefined;
}

export function isChoice(value: unknown): value is Choice {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

/** The objects that a schema may be, through any unions. */
function objectsIn(schema: object): Layer[] {
  const core = coreOf(schema);
  return core.options?.flatMap(objectsIn) ?? [core];
}

/** The values that `key` has in a schema, if it is a literal in each of its objects. */
function tagsOf(schema: object, key: string): unknown[] | undefined {
  const lists = objectsIn(schema).map(({ properties }) => properties?.[key] && valuesOf(coreOf(properties[key])));
  return lists.every(Boolean) ? [...new Set(lists.flat())] : undefined;
}

function findDiscriminator(options: object[]): string | undefined {
  return Object.keys(objectsIn(options[0] as object)[0]?.properties ?? {}).find((key) => {
    const lists = options.map((option) => tagsOf(option, key));
    return lists.every((tags) => tags?.length) && new Set(lists.flat()).size === lists.flat().length;
  });
}

function tagIn(shape: GroupShape, key: string): Shape[] {
  if (shape.type === 'object') return shape.children.flatMap(([name, child]) => (name === key ? child : []));
  return shape.discriminator === key ? [shape.tag] : shape.branches.flatMap((branch) => tagIn(branch.shape, key));
}

/** @param named the discriminator, if the schema says which it is */
export function toUnion(
  options: object[],
  named: string | undefined,
  read: (schema: object) => Shape,
): Structure | undefined {
  const discriminator = named ?? findDiscriminator(options);
  if (discriminator === undefined) return;
  const shapes = options.map(read);
  if (!shapes.every(isGroup)) return;
  const branches = shapes.flatMap((shape, index): Branch[] =>
    shape.type === 'union' && shape.discriminator === discriminator
      ? shape.branches
      : [{ tags: tagsOf(options[index] as object, discriminator) ?? [], shape }],
  );
  const tagShapes = shapes.flatMap((shape) => tagIn(shape, discriminator));
  if (tagShapes.length === 0) return;
  const preset = tagShapes.find((each) => each.preset)?.preset;
  const meta = Object.assign({}, ...tagShapes.map((each) => each.meta).reverse());
  const tags = branches.flatMap((branch) => branch.tags).filter(isChoice);
  const tag: Shape = { ...(tagShapes[0] as Shape), type: 'enum', options: tags, absent: undefined, preset, meta };
  return { type: 'union', discriminator, tag, branches };
}

/** The fields of all sides. Those of an object go into each branch of a union. */
export function intersect(sides: Shape[]): Structure | undefined {
  return sides.every(isGroup) && sides.length > 0 ? structureOf(sides.reduce(join)) : undefined;
}

function structureOf(shape: GroupShape): Structure {
  if (shape.type === 'object') return { type: 'object', children: shape.children };
  return { type: 'union', discriminator: shape.discriminator, tag: shape.tag, branches: shape.branches };
}

function join(left: GroupShape, right: GroupShape): GroupShape {
  if (left.type === 'union')
    return { ...left, branches: left.branches.map(({ tags, shape }) => ({ tags, shape: join(shape, right) })) };
  if (right.type === 'union')
    return { ...right, branches: right.branches.map(({ tags, shape }) => ({ tags, shape: join(left, shape) })) };
  const children = new Map<string, Shape>(left.children);
  for (const [key, child] of right.children) {
    const known = children.get(key);
    // The stricter side says what is drawn. The whole intersection checks for both.
    children.set(
      key,
      known && isGroup(known) && isGroup(child) ? join(known, child) : known && !known.absent ? known : child,
    );
  }
  return { ...left, schema: undefined, layers: [...left.layers, ...right.layers], children: [...children] as Child[] };
}
