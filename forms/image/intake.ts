// What becomes of a picked file. It is kept apart from the view, which may go meanwhile, as a form's step does.

import type { SchemaField } from '../../model/index';
import { type Signal, signal } from '../../runtime/index';
import type { Field } from '../types';
import { type ShrinkOptions, shrinkImage, WRITTEN_TYPES } from './shrink-image';

const states = /* @__PURE__ */ new WeakMap<Blob, Signal<'shrinking' | 'not-shrunk' | undefined>>();

/** One at a time, since a decoded photo takes some 50 MB. */
let last: Promise<unknown> | undefined;

/** Whether a file is being shrunk, or could not be. */
export function intakeOf(file: Blob): 'shrinking' | 'not-shrunk' | undefined {
  return states.get(file)?.();
}

/** The field holds the file as it was picked until the smaller one is ready, and for good if there is none. */
export function takeIn(field: Field<unknown>, file: File, info: SchemaField, options: ShrinkOptions): void {
  const state = signal<ReturnType<typeof intakeOf>>('shrinking');
  states.set(file, state);
  const type = options.type ?? onlyType(info.constraints?.accept);
  const shrunk = Promise.resolve(last).then(() => shrinkImage(file, { ...options, type }));
  field.setPending(file, shrunk);
  // After the field has its new value, so that the view never draws the large one.
  last = shrunk.then(
    () => state.set(undefined),
    () => state.set('not-shrunk'),
  );
}

/** The type to write, where the schema does not leave the choice between JPEG and PNG open. */
function onlyType(accepted: readonly string[] | undefined): ShrinkOptions['type'] {
  if (!accepted || (accepted.includes('image/jpeg') && accepted.includes('image/png'))) return;
  return WRITTEN_TYPES.find((type) => accepted.includes(type));
}
