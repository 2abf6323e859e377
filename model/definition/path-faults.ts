// A rule on a path that leads nowhere would hold nothing, and nobody would be told.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { everyChildOf, isGroup, type Shape } from '../schema/shape';
import { recordShapeOf } from './field-shapes';

const NO_FIELD = 'its schema has no such field';
const NOT_EVERY = 'a path cannot stand for every value of a record or go into a map. Use a list of objects';

/**
 * Why a rule cannot follow a dotted name, as the end of a sentence. In a record, a name is that of one key.
 * @param holdsKeys whether the field is a reference
 */
export function findPathFault(schema: StandardSchemaV1, field: string, holdsKeys = false): string | undefined {
  let found = opened(recordShapeOf(schema));
  for (const name of field.split('.')) {
    if (found.some((shape) => shape && meansEvery(shape, name))) return NOT_EVERY;
    found = found.flatMap((shape) => childrenNamed(shape, name)).flatMap((shape) => opened(shape));
    if (found.length === 0) return NO_FIELD;
  }
  if (holdsKeys && found.every((shape) => shape && (isGroup(shape) || isKeyed(shape))))
    return 'that holds neither a key nor a list of keys';
}

function isKeyed({ kind }: Shape): boolean {
  return kind === 'record' || kind === 'map';
}

/** What a value may be, past the lists, sets, tuples and unions that a path goes through. `undefined` is anything. */
function opened(shape: Shape | undefined, seen = new Set<Shape>()): (Shape | undefined)[] {
  if (!shape || isKeyed(shape) || (shape.type !== 'array' && shape.type !== 'other')) return [shape];
  if (seen.has(shape)) return [];
  seen.add(shape);
  const parts = [shape.item ?? [], (shape.type === 'other' && shape.members) || []].flat();
  return parts.length > 0 ? parts.flatMap((part) => opened(part, seen)) : [undefined];
}

function childrenNamed(shape: Shape | undefined, name: string): (Shape | undefined)[] {
  if (!shape) return name === '*' ? [] : [undefined];
  if (isGroup(shape)) return everyChildOf(shape).flatMap(([key, child]) => (key === name ? child : []));
  if (shape.type !== 'other') return [];
  return shape.keys?.type === 'enum' && !shape.keys.options.map(String).includes(name) ? [] : [shape.item];
}

/** Whether a name after a record or a map is meant for all of its values, and is not one of its keys. */
function meansEvery(shape: Shape, name: string, seen = new Set<Shape>()): boolean {
  if (shape.type !== 'other' || seen.has(shape)) return false;
  if (shape.kind === 'map' || name === '*') return true;
  if (shape.keys?.type === 'enum' && shape.keys.options.includes(name)) return false;
  seen.add(shape);
  return opened(shape.item).some(
    (item) => item && (isGroup(item) ? childrenNamed(item, name).length > 0 : meansEvery(item, name, seen)),
  );
}
