import type { StandardSchemaV1 } from '@standard-schema/spec';
import { readRecordShape } from '../schema/read-shape';
import { everyChildOf, isGroup, type Shape } from '../schema/shape';

const shapes = /* @__PURE__ */ new WeakMap<StandardSchemaV1, Shape | undefined>();

/** `undefined` if the schema cannot be looked into. */
export function recordShapeOf(schema: StandardSchemaV1): Shape | undefined {
  if (shapes.has(schema)) return shapes.get(schema);
  try {
    shapes.set(schema, readRecordShape(schema));
  } catch {
    // A schema that cannot be looked into still checks records.
    shapes.set(schema, undefined);
  }
  return shapes.get(schema);
}

/** What a schema says of a dotted field: its shape, `false` if it has no such field, or `undefined` if that cannot be told. */
export function shapeOfField(schema: StandardSchemaV1, field: string): Shape | false | undefined {
  let found: (Shape | undefined)[] = [recordShapeOf(schema)];
  for (const name of field.split('.')) {
    found = found.flatMap((outer) => {
      let shape = outer;
      while (shape?.type === 'array') shape = shape.item;
      if (!shape || shape.type === 'other') return [undefined];
      return isGroup(shape) ? everyChildOf(shape).flatMap(([key, child]) => (key === name ? child : [])) : [];
    });
  }
  return found.length > 0 && found.find(Boolean);
}

/** Whether a field holds moments as ISO text, which is in order only once it is read. */
export function isMomentText(schema: StandardSchemaV1, field: string): boolean {
  const shape = shapeOfField(schema, field);
  return shape ? shape.type === 'string' && /^date-?time$/.test(shape.format ?? '') : false;
}
