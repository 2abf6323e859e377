// Takes what a person has done in a form over to the one that is drawn in its place.
import type { Field } from '../../forms/index';
import { batch } from '../../runtime/index';

/** A form, a group, a list or a field. */
interface Part extends Pick<Field<unknown>, 'value' | 'dirty'> {
  fields?: Record<string, Part | undefined>;
  values?(): unknown;
  set?(values: never[]): void;
}

/** Makes in one form the edits that were made in another of the same fields. */
export function copyEdits(from: object, to: object): void {
  batch(() => copy(from as Part, to as Part));
}

function copy(from: Part | undefined, to: Part | undefined): void {
  if (!from?.dirty() || !to) return;
  const value = (from.values ?? from.value)();
  if (to.fields) for (const key of Object.keys(value ?? {})) copy(from.fields?.[key], to.fields[key]);
  else if (to.set) to.set(value as never[]);
  else to.value.set?.(value);
}

/**
 * Notes what only the controls inside `root` hold: the focus, the caret, and a picker's text that is no choice yet. Gives
 * the function that puts those into the new controls of the same names.
 */
export function noteControls(root: Element): () => void {
  const named = (): HTMLInputElement[] => [...root.querySelectorAll<HTMLInputElement>('[name]')];
  const notes = named()
    .filter((control) => control.matches(':focus, [data-typed]'))
    .map((control) => {
      const { name, value, selectionStart: start, selectionEnd: end } = control;
      return { name, value, start, end, isTyped: 'typed' in control.dataset, hasFocus: control.matches(':focus') };
    });
  return () => {
    for (const { name, value, start, end, isTyped, hasFocus } of notes) {
      const control = named().find((each) => each.name === name && (each.type !== 'radio' || each.value === value));
      if (!control) continue;
      if (isTyped) {
        control.value = value;
        control.dispatchEvent(new Event('input', { bubbles: true }));
      }
      if (hasFocus) control.focus({ preventScroll: true });
      else control.dispatchEvent(new Event('blur'));
      if (hasFocus && typeof start === 'number') control.setSelectionRange(start, end);
    }
  };
}
