import { type FormNode, write } from './node';
import { NOT_A_NUMBER, parseNumber } from './parse-number';
import type { FieldConfig } from './types';

/** What a field holds: its value and, if a person typed it, the text and why that could not be read. */
export interface Entry {
  value: unknown;
  text?: string;
  error?: string;
}

/** The props of a bound control. Functions that take no event are live. */
export interface ControlProps {
  name: () => string;
  /** The text to show. A boolean field has `checked` instead. */
  value?: () => string;
  checked?: () => boolean;
  /** True while the field is touched and has an error. */
  'aria-invalid': () => true | undefined;
  onInput: (event: Event) => void;
  onChange: (event: Event) => void;
  onBlur: () => void;
}

/** Makes the props for a control that shows `entry` and reports to `edit`. */
export function bindControl(
  node: FormNode,
  config: FieldConfig<unknown>,
  entry: () => Entry,
  edit: (entry: Entry) => void,
): ControlProps {
  const onEdit = (event: Event): void => edit(readControl(event.currentTarget as HTMLInputElement, config));
  return {
    name: node.path,
    ...(typeof config.initial === 'boolean'
      ? { checked: () => node.value() === true }
      : // Giving back the very text that was typed leaves the caret and any composition alone.
        { value: () => entry().text ?? String(entry().value ?? '') }),
    'aria-invalid': () => (node.touched() && node.invalid()) || undefined,
    onInput: onEdit,
    onChange: onEdit,
    onBlur: () => write(() => node.visited.set(true)),
  };
}

function readControl(control: HTMLInputElement, { initial, parse }: FieldConfig<unknown>): Entry {
  const { type, value: text } = control;
  if (type === 'checkbox') return { value: control.checked };
  // A number input reports text that it cannot read as blank.
  if (type === 'number' && control.validity?.badInput) return { value: undefined, text, error: NOT_A_NUMBER };
  const isNumeric = typeof initial === 'number' || (initial == null && (type === 'number' || type === 'range'));
  return { value: undefined, text, ...(parse ? parse(text) : isNumeric ? parseNumber(text) : { value: text }) };
}
