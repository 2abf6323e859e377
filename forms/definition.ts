import { HaversackError } from '../runtime/index';
import { buildField } from './field';
import type { Built, FormNode } from './node-types';
import type { Definition, FieldConfig } from './types';

type Builder = (parent: FormNode) => Built;

/** A definition is its builder, behind a type that users cannot call. */
export function toDefinition<Part>(builder: Builder): Definition<Part> {
  return builder as unknown as Definition<Part>;
}

/** Makes the field, group or array that `definition` describes. `label` names it in an error. */
export function build(definition: unknown, parent: FormNode, label: string): Built {
  if (typeof definition === 'function') return (definition as Builder)(parent);
  if ('initial' in Object(definition)) return buildField(definition as FieldConfig<unknown>, parent);
  throw new HaversackError(
    'forms/invalid-definition',
    `${label} needs { initial }, defineFormGroup() or defineFormArray().`,
  );
}
