import type { Field } from '../../forms/index';
import { batch } from '../../runtime/index';

/** A group, a list or a field. */
interface Part extends Pick<Field<unknown>, 'value' | 'dirty'> {
  fields?: Record<string, Part | undefined>;
  set?(values: never[]): void;
}

/** Makes in one form the edits that were made in another of the same fields. */
export function copyEdits(from: object, to: object): void {
  batch(() => copy(from as Part, to as Part));
}

function copy(from: Part | undefined, to: Part | undefined): void {
  if (!from?.dirty() || !to) return;
  if (to.fields) for (const key of Object.keys(from.value() ?? {})) copy(from.fields?.[key], to.fields[key]);
  else if (to.set) to.set(from.value() as never[]);
  else to.value.set?.(from.value());
}
