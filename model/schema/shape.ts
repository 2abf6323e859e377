import type { Appearance, Constraints, Layer, Meta, Schema } from './layer';

export type Choice = string | number | boolean;

export type Child = [key: string, shape: Shape];

export interface Branch {
  /** The values of the discriminator that choose it. */
  tags: unknown[];
  /** A union here chooses further, by a discriminator of its own. */
  shape: GroupShape;
}

export type Structure =
  | { type: 'string' | 'number' | 'boolean' | 'date' | 'file' }
  | { type: 'enum'; options: Choice[] }
  | { type: 'object'; children: Child[]; others?: Shape }
  | { type: 'array'; item: Shape }
  | { type: 'union'; discriminator: string; tag: Shape; branches: Branch[] }
  /** One value, which may have parts: a record's `keys` and `item`, a set's `item`, a tuple's or a union's `members`. */
  | { type: 'other'; keys?: Shape; item?: Shape; members?: Shape[] };

/** A schema as a form sees it. A recursive schema gives a shape with a cycle. */
export type Shape = Structure & {
  /** What validates it. The parts of a schema that is read through JSON Schema have none. */
  schema: Schema | undefined;
  layers: Layer[];
  /** The schema's own, with the overrides laid over it. */
  meta: Meta;
  constraints: Constraints;
  format: string | undefined;
  /** What a blank stands for, if the schema allows one. */
  absent: { value: unknown } | undefined;
  /** The schema's default as an input, made afresh by each call. */
  preset: (() => unknown) | undefined;
  /** Whether this is where the schema comes back to one that holds it. */
  recursive: boolean;
  /** Names a kind that has no type of its own. An intersection or a union may be read as a group all the same. */
  kind?: string;
};

export type GroupShape = Extract<Shape, { type: 'object' | 'union' }>;
export type UnionShape = Extract<Shape, { type: 'union' }>;

/** What an app says about a field beside its schema, and about those inside it. */
export interface Overlay extends Appearance {
  fields?: Record<string, Overlay | undefined>;
  item?: Overlay;
}

/** The children of an object, or those of the branch that `values` chooses, with the discriminator first. */
export function childrenOf(shape: GroupShape, values: unknown): Child[] {
  if (shape.type === 'object') return shape.children;
  const { discriminator, tag } = shape;
  const branch = branchOf(shape, values);
  return [
    [discriminator, tag],
    ...(branch ? childrenOf(branch.shape, values) : []).filter(([key]) => key !== discriminator),
  ];
}

/** The children of every branch. */
export function everyChildOf(shape: GroupShape): Child[] {
  if (shape.type === 'object') return shape.children;
  const others = shape.branches.flatMap((branch) => everyChildOf(branch.shape));
  return [[shape.discriminator, shape.tag], ...others.filter(([key]) => key !== shape.discriminator)];
}

/** The shapes directly inside one, with `''` for the key of those that have none. Where it is recursive, there are none. */
export function partsOf(shape: Shape): Child[] {
  if (shape.recursive) return [];
  const {
    item,
    keys,
    others,
    members = [],
  } = shape as Partial<Record<'item' | 'keys' | 'others', Shape>> & { members?: Shape[] };
  const unnamed = [item, keys, others, ...members].flatMap((part): Child[] => (part ? [['', part]] : []));
  return isGroup(shape) ? [...everyChildOf(shape), ...unnamed] : unnamed;
}

export function branchOf({ discriminator, tag, branches }: UnionShape, values: unknown): Branch | undefined {
  const chosen = (values as Record<string, unknown> | undefined)?.[discriminator] ?? tag.preset?.();
  return branches.find(({ tags }) => tags.includes(chosen));
}

/** The object that `values` is, once every discriminator has a value. */
export function objectOf(shape: GroupShape, values: unknown): GroupShape | undefined {
  if (shape.type === 'object') return shape;
  const branch = branchOf(shape, values);
  return branch && objectOf(branch.shape, values);
}

/** Whether the app's own code gets what the parts have made, and may give something else. */
export function converts({ layers }: Shape): boolean {
  return layers.some((layer) => layer.converts && !layer.isPreprocess);
}

/** Whether `test` holds for a shape, or for any inside it. */
export function someShape(shape: Shape, test: (each: Shape) => boolean): boolean {
  return test(shape) || partsOf(shape).some(([, part]) => someShape(part, test));
}

export function isGroup(shape: Shape): shape is GroupShape {
  return shape.type === 'object' || shape.type === 'union';
}

export function withoutBlanks<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** A shape that no schema stands behind. */
export function createShape(structure: Structure, meta: Meta = {}): Shape {
  const bare = { schema: undefined, format: undefined, absent: undefined, preset: undefined, recursive: false };
  return { ...bare, layers: [], constraints: {}, meta, ...structure };
}
