import { HaversackError } from '../../runtime/index';
import { absenceIn, type Constraints, isZodSchema, type Layer, layersOf, type Meta, type ZodSchema } from './layer';

export type Choice = string | number | boolean;

export type Child = [key: string, shape: Shape];

export interface Branch {
  /** The values of the discriminator that choose it. */
  tags: unknown[];
  shape: Shape & { type: 'object' };
}

type Kind =
  | { type: 'string' | 'number' | 'boolean' | 'date' | 'file' }
  | { type: 'enum'; options: Choice[] }
  | { type: 'object'; children: Child[] }
  | { type: 'array'; item: Shape }
  | { type: 'union'; discriminator: string; tag: Shape; branches: Branch[] }
  | { type: 'other'; kind: string };

/** A schema as a form sees it. A recursive schema gives a shape with a cycle. */
export type Shape = Kind & {
  schema: ZodSchema;
  layers: Layer[];
  meta: Meta;
  constraints: Constraints;
  format: string | undefined;
  /** What a blank stands for, if the schema allows one. */
  absent: { value: unknown } | undefined;
  /** The schema's default, made afresh by each call. */
  preset: (() => unknown) | undefined;
  /** Whether this is where the schema comes back to one that holds it. */
  recursive: boolean;
};

export type GroupShape = Extract<Shape, { type: 'object' | 'union' }>;

/** A schema that makes itself anew at each level is never seen to repeat. */
const MAX_DEPTH = 40;

/** Reads the schema of a whole form. */
export function readFormShape(schema: unknown): GroupShape {
  const shape = isZodSchema(schema) ? readShape(schema, new Map()) : undefined;
  if (shape?.type === 'object' || shape?.type === 'union') return shape;
  throw new HaversackError('forms/unsupported-schema', 'A form needs a z.object() or a z.discriminatedUnion().');
}

/** `above` has the schemas that are being read, each with the shapes that wait for its kind. */
function readShape(schema: ZodSchema, above: Map<ZodSchema, Shape[]>): Shape {
  const layers = layersOf(schema);
  const core = layers.at(-1) as Layer;
  const waiting = above.get(core.schema);
  const meta = Object.assign({}, ...layers.map((layer) => withoutBlanks(layer.meta)).reverse());
  const shape = {
    schema,
    layers,
    meta,
    constraints: tightest(layers.flatMap((layer) => layer.constraints)),
    format: layers.find((layer) => layer.format)?.format,
    absent: absenceIn(layers),
    preset: layers.find((layer) => layer.preset)?.preset,
    recursive: waiting !== undefined,
  } as Shape;
  if (waiting) {
    waiting.push(shape);
    return shape;
  }
  const shapes = [shape];
  const inside = new Map(above).set(core.schema, shapes);
  const kind: Kind =
    above.size < MAX_DEPTH ? readKind(core, (child) => readShape(child, inside)) : { type: 'other', kind: 'endless' };
  for (const each of shapes) Object.assign(each, kind);
  return shape;
}

function readKind(core: Layer, read: (schema: ZodSchema) => Shape): Kind {
  const { kind, element, properties, options, discriminator } = core;
  if (kind === 'string' || kind === 'number' || kind === 'boolean' || kind === 'date' || kind === 'file')
    return { type: kind };
  if (kind === 'array' && element) return { type: 'array', item: read(element) };
  if (kind === 'object')
    return { type: 'object', children: Object.entries(properties ?? {}).map(([key, child]) => [key, read(child)]) };
  if (options && discriminator)
    return readUnion(options, discriminator, read) ?? { type: 'other', kind: 'nested union' };
  const values = valuesOf(core);
  if (values?.every((value) => typeof value === 'boolean')) return { type: 'boolean' };
  if (values?.every(isChoice)) return { type: 'enum', options: values };
  return { type: 'other', kind };
}

function readUnion(options: ZodSchema[], discriminator: string, read: (schema: ZodSchema) => Shape): Kind | undefined {
  const tagSchemas = options.map((option) => layersOf(option).at(-1)?.properties?.[discriminator]);
  if (!tagSchemas.every((schema) => schema !== undefined)) return;
  const tagShapes = tagSchemas.map(read);
  const branches = options.map((option, index) => ({
    tags: valuesOf(tagShapes[index]?.layers.at(-1) as Layer) ?? [],
    shape: read(option) as Branch['shape'],
  }));
  const tags = branches.flatMap((branch) => branch.tags).filter(isChoice);
  const preset = tagShapes.find((each) => each.preset)?.preset;
  const meta = Object.assign({}, ...tagShapes.map((each) => each.meta).reverse());
  const tag: Shape = { ...(tagShapes[0] as Shape), type: 'enum', options: tags, absent: undefined, preset, meta };
  return { type: 'union', discriminator, tag, branches };
}

/** The values of an enum, a literal, or a union of those, without the blanks. */
function valuesOf({ values, options }: Layer): unknown[] | undefined {
  const lists = values ? [values] : options?.map((option) => valuesOf(layersOf(option).at(-1) as Layer));
  return lists?.every(Boolean) ? lists.flat().filter((value) => (value ?? '') !== '') : undefined;
}

function isChoice(value: unknown): value is Choice {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

export function withoutBlanks<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

function tightest(all: Constraints[]): Constraints {
  const found: Constraints = Object.assign({}, ...all.map(withoutBlanks));
  for (const name of ['min', 'exclusiveMin', 'max', 'exclusiveMax'] as const) {
    const limits = all.flatMap((each) => each[name] ?? []);
    if (limits.length > 0) found[name] = (/min$/i.test(name) ? Math.max : Math.min)(...limits);
  }
  return found;
}

/** The children of an object, or those of the branch that `values` chooses, with the discriminator first. */
export function childrenOf(shape: GroupShape, values: unknown): Child[] {
  if (shape.type === 'object') return shape.children;
  const { discriminator, tag } = shape;
  const others = branchOf(shape, values)?.shape.children.filter(([key]) => key !== discriminator);
  return [[discriminator, tag], ...(others ?? [])];
}

export function branchOf(
  { discriminator, tag, branches }: Shape & { type: 'union' },
  values: unknown,
): Branch | undefined {
  const chosen = (values as Record<string, unknown> | undefined)?.[discriminator] ?? tag.preset?.();
  return branches.find(({ tags }) => tags.includes(chosen));
}

export function isGroup(shape: Shape): shape is GroupShape {
  return shape.type === 'object' || shape.type === 'union';
}
