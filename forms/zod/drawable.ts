import { everyChildOf, isGroup, type Shape } from '../../model/internal';
import { HaversackError } from '../../runtime/index';

const DRAWN = /^(bigint|record|set|tuple|union|intersection|json)$/;

/** Throws for a kind that has no field, wherever it is, unless it names a widget. */
export function assertDrawable(shape: Shape, path: string[]): void {
  if (shape.recursive || (shape.meta.widget && shape.type === 'other')) return;
  if (isGroup(shape)) for (const [key, child] of everyChildOf(shape)) assertDrawable(child, [...path, key]);
  if (shape.type === 'array') assertDrawable(shape.item, [...path, '*']);
  if (shape.type !== 'other') return;
  if (!DRAWN.test(shape.kind ?? '')) {
    throw new HaversackError(
      'forms/unsupported-schema',
      `The field "${path.join('.')}" has a schema of the kind "${shape.kind}", which a form cannot draw. Name a widget for it in "overrides", or use another kind.`,
    );
  }
  for (const part of [shape.item ?? [], shape.members ?? []].flat()) assertDrawable(part, [...path, '*']);
}

/** The paths of the read-only fields that the schema would insist on. */
export function findReadOnly(shape: Shape, path: string[] = []): string[][] {
  if (shape.meta.readOnly && path.length > 0) return shape.absent || shape.preset ? [] : [path];
  if (shape.recursive) return [];
  if (shape.type === 'array') return findReadOnly(shape.item, path);
  return isGroup(shape) ? everyChildOf(shape).flatMap(([key, child]) => findReadOnly(child, [...path, key])) : [];
}
