import { type FormNode, write } from './node';
import { NOT_A_NUMBER, parseNumber } from './text/parse-number';
import type { FieldConfig } from './types';

/** What a field holds: its value and, if a person typed it, the text and why that could not be read. */
export interface Entry {
  value: unknown;
  text?: string;
  error?: string;
  /** The type of the control that it came from. */
  type?: string;
}

/** The props of a bound control. Functions that take no event are live. */
export interface ControlProps {
  name: () => string;
  /** The text to show. A boolean field has `checked` instead, and a radio button has both. */
  value?: () => string;
  checked?: () => boolean;
  /** True while the field is touched and has an error. */
  'aria-invalid': () => true | undefined;
  onInput: (event: Event) => void;
  onChange: (event: Event) => void;
  onBlur: () => void;
}

/** Makes the props for a control that shows `entry` and reports to `edit`. A radio button stands for one `option`. */
export function bindControl(
  node: FormNode,
  config: FieldConfig<unknown>,
  entry: () => Entry,
  edit: (entry: Entry) => void,
  option: unknown,
): ControlProps {
  const { initial, format = (value) => (Array.isArray(value) ? (value as never) : String(value ?? '')) } = config;
  const isOption = option !== undefined;
  const onEdit = (event: Event): void => {
    const control = event.currentTarget as HTMLInputElement;
    edit({ value: option, type: control.type, ...(!isOption && readControl(control, config)) });
  };
  return {
    name: node.path,
    ...(isOption || typeof initial === 'boolean'
      ? { checked: () => node.value() === (option ?? true), ...(isOption && { value: () => String(option) }) }
      : // Giving back the very text that was typed leaves the caret and any composition alone.
        { value: () => entry().text ?? format(entry().value) }),
    'aria-invalid': () => (node.touched() && node.invalid()) || undefined,
    onInput: onEdit,
    onChange: onEdit,
    onBlur: () => write(() => node.visited.set(true)),
  };
}

function readControl(control: HTMLInputElement, { initial, parse }: FieldConfig<unknown>): Partial<Entry> {
  const { type, value: text } = control;
  if (type === 'checkbox') return { value: control.checked };
  if (type === 'file') return { value: control.multiple ? [...(control.files ?? [])] : control.files?.[0] };
  if (type === 'select-multiple') {
    return { value: Array.from((control as unknown as HTMLSelectElement).selectedOptions, ({ value }) => value) };
  }
  const isNumeric = typeof initial === 'number' || (initial == null && (type === 'number' || type === 'range'));
  // A number or date input reports text that it cannot read as blank. The parser says in its own words that it is not.
  if (control.validity?.badInput) return { error: NOT_A_NUMBER, ...parse?.('?'), value: undefined, text };
  return { text, ...(parse ?? (isNumeric ? parseNumber : (value) => ({ value })))(text, control) };
}
