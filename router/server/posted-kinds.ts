// Reads a form's texts as the kinds of their fields, where the schema can be looked into.
import {
  childrenOf,
  describeField,
  isGroup,
  isZodSchema,
  kindOfShape,
  readRecordShape,
  type Schema,
  type Shape,
  withPrecision,
} from '../../model/internal';
import { getOwn, isPlainObject } from '../../runtime/internal';

const shapes = /* @__PURE__ */ new WeakMap<Schema, Shape | undefined>();

function shapeOf(schema: Schema): Shape | undefined {
  try {
    if (!shapes.has(schema)) shapes.set(schema, readRecordShape(schema));
  } catch {
    shapes.set(schema, undefined);
  }
  return shapes.get(schema);
}

/** A single entry, or numbered ones, as a list. */
export function toList(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return isPlainObject(value) && Object.keys(value).every((key) => /^\d+$/.test(key)) ? Object.values(value) : [value];
}

function takes({ schema, type, ...shape }: Shape, value: unknown): boolean {
  try {
    if (isZodSchema(schema)) return schema.safeParse(value).success;
  } catch {}
  return 'options' in shape ? shape.options.includes(value as string) : type === 'string' || typeof value !== 'string';
}

function read(shape: Shape, value: unknown): unknown {
  // Such a schema is written to take the text.
  if (value === undefined || shape.layers.some(({ isPreprocess, coerces }) => isPreprocess || coerces)) return value;
  if (isGroup(shape)) return isPlainObject(value) ? readFields(shape, value) : value;
  const { item, members = [] } = shape as { item?: Shape; members?: Shape[] };
  if (shape.kind === 'union') {
    if (typeof value === 'string' && members.some((member) => takes(member, value))) return value;
    return members.map((member) => read(member, value)).find((each, at) => takes(members[at] as Shape, each)) ?? value;
  }
  if (shape.kind === 'record')
    return isPlainObject(value) && item
      ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, read(item, each)]))
      : value;
  if (shape.type === 'array' || shape.kind === 'set' || shape.kind === 'tuple') {
    const items = toList(value).map((each, at) =>
      (members[at] ?? item) ? read((members[at] ?? item) as Shape, each) : each,
    );
    return shape.kind === 'set' ? new Set(items) : items;
  }
  // A hidden "false" stands before a checkbox of the same name.
  const text = shape.type === 'boolean' && Array.isArray(value) ? value.at(-1) : value;
  if (typeof text !== 'string' || !text) return text;
  const own = kindOfShape(shape).fromText?.(text, describeField('', shape)) ?? text;
  return typeof own === 'string' ? withPrecision(own, shape) : own;
}

function readFields(shape: Shape & { type: 'object' | 'union' }, posted: Record<string, unknown>): unknown {
  const fields = new Map(Object.entries(posted));
  const done = new Set<string>();
  // Reading a discriminator shows which other fields there are.
  for (let count = -1; count < done.size; ) {
    count = done.size;
    for (const [key, child] of childrenOf(shape, Object.fromEntries(fields))) {
      if (!done.has(key) && fields.has(key)) fields.set(key, read(child, getOwn(posted, key)));
      done.add(key);
    }
  }
  return Object.fromEntries(fields);
}

export function readPosted(schema: Schema, posted: Record<string, unknown>): Record<string, unknown> {
  const shape = shapeOf(schema);
  return shape ? (read(shape, posted) as Record<string, unknown>) : posted;
}
