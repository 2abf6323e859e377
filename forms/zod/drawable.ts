import { HaversackError } from '../../runtime/index';
import { getOwn } from '../../runtime/internal';
import type { Override } from './build';
import type { Shape } from './shape';

/** Throws for a kind that has no field, wherever it is, unless an override gives it a widget. */
export function assertDrawable(shape: Shape, override: Override | undefined, path: string[]): void {
  if (shape.recursive) return;
  if (shape.type === 'other' && !(override?.widget ?? shape.meta.widget)) {
    throw new HaversackError(
      'forms/unsupported-schema',
      `The field "${path.join('.')}" has a schema of the kind "${shape.kind}", which a form cannot draw. Name a widget for it in "overrides", or use another kind.`,
    );
  }
  if (shape.type === 'array') assertDrawable(shape.item, override?.item, [...path, '*']);
  if (shape.type === 'union') for (const branch of shape.branches) assertDrawable(branch.shape, override, path);
  if (shape.type === 'object') {
    for (const [key, child] of shape.children)
      assertDrawable(child, getOwn(override?.fields ?? {}, key), [...path, key]);
  }
}
