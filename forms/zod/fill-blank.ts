import { hasFallback, isGroup, replacementOf } from '../../model/internal';
import { deepEqual } from '../../runtime/internal';
import type { FormNode } from '../node-types';
import { schemaOf } from './plan';
import type { Toolkit } from './toolkit';
import { isBlank, toStartingValue } from './values';

/** Shows a blank that the schema would turn into its default, or into its fallback, as that. */
export function fillBlank({ parser, inputs, start }: Toolkit, node: FormNode): void {
  const shape = schemaOf(node).shape();
  if (!(shape.preset || hasFallback(shape)) || isGroup(shape)) return;
  if (node.unreadable?.() || !isBlank(shape, node.value()) || !node.active()) return;
  const input = inputs.of(node);
  const replacement = shape.meta.readOnly ? undefined : replacementOf(shape, input);
  if (!replacement) {
    if (!shape.preset || input !== undefined) return;
    const outcome = shape.schema && parser.attempt(shape.schema, undefined);
    if (outcome && (outcome.errors || outcome.value === undefined)) return;
  }
  const value = replacement
    ? toStartingValue(shape, replacement.value ?? null, start)
    : toStartingValue(shape, undefined, start);
  if (!deepEqual(value, node.value())) node.edit(value);
}
