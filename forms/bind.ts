import { parseNumber } from '../model/index';
import { NOT_A_NUMBER } from '../model/internal';
import type { Baseline } from './baseline';
import { watchControl } from './control';
import { keepLineBreaks } from './line-breaks';
import { write } from './node';
import type { Entry, FormNode } from './node-types';
import { leave } from './part';
import type { ControlProps, FieldConfig } from './types';

type State = Pick<Baseline<Entry>, 'edit'> & Record<'current' | 'confirmed', () => Entry>;
type List = unknown[] | Set<unknown>;

const isList = (value: unknown): value is List => Array.isArray(value) || value instanceof Set;

/** Makes the props for a control that shows and edits `state`. A radio button or a checkbox may stand for one `option`. */
export function bindControl(node: FormNode, config: FieldConfig<unknown>, state: State, option: unknown): ControlProps {
  const { initial, format = toText } = config;
  const isOption = option !== undefined;
  const onEdit = (event: Event): void =>
    write(() => {
      const control = event.currentTarget as HTMLInputElement;
      const read = isOption ? { value: choose(control, state, option) } : readControl(control, config, state);
      state.edit({ type: control.type, ...read } as Entry);
    });
  // A date input says nothing while it goes between empty and half typed, as both have the value ''.
  const recheck = (event?: Event): void => {
    const { validity, value } = (event?.currentTarget ?? {}) as Partial<HTMLInputElement>;
    const { error, text } = state.current();
    if (validity && !value && Boolean(validity.badInput) !== Boolean(error && text === '')) onEdit(event as Event);
  };
  const isChosen = (): boolean => {
    // Moving a row renames its radio buttons one by one, and the browser unticks one whose name another has meanwhile.
    node.path();
    const value = node.value();
    return isOption && isList(value) && !isList(option) ? [...value].includes(option) : value === (option ?? true);
  };
  const isTicked = isOption || typeof initial === 'boolean';
  // Giving back the very text that was typed leaves the caret and any composition alone.
  const text = (): string => state.current().text ?? format(state.current().value);
  const isTyped = (): boolean => state.current().text !== undefined;
  const props: ControlProps = {
    name: node.path,
    ...(isTicked ? { checked: isChosen, ...(isOption && { value: () => String(option) }) } : { value: text }),
    'aria-invalid': () => (node.touched() && node.invalid()) || undefined,
    onInput: onEdit,
    onChange: onEdit,
    onBlur: (event) =>
      write(() => {
        recheck(event);
        leave(node);
      }),
  };
  return Object.assign(props, {
    'hv:control': watchControl({ node, text: isTicked ? undefined : text, isTyped, recheck }),
  });
}

/** The same for an array or a group, as one value. */
export function bindWhole(node: FormNode, option: unknown): ControlProps {
  const state: State = {
    current: () => ({ value: node.value() }),
    confirmed: () => ({ value: node.baseline() }),
    edit: ({ value }) => node.edit(value),
  };
  return bindControl(node, { ...(node.options as object), initial: [] }, state, option);
}

/** A list stays one, for a select with several choices. A file that is not loaded refuses to become text. */
function toText(value: unknown): string {
  if (isList(value)) return [...value].map((item) => (item instanceof Blob ? toText(item) : item)) as never;
  return value instanceof Blob ? Object.prototype.toString.call(value) : String(value ?? '');
}

/** What a click on an option's radio button or checkbox makes of the value. */
function choose({ type, checked }: HTMLInputElement, state: State, option: unknown): unknown {
  const { value } = state.current();
  if (type !== 'checkbox') return option;
  if (value !== undefined && value !== null && !isList(value))
    return checked ? option : state.confirmed().value === option ? undefined : state.confirmed().value;
  const items = [...(value ?? [])];
  return asList(checked ? [...new Set([...items, option])] : items.filter((item) => item !== option), state);
}

/** Ticking again what was unticked is no change, though it would be one of order. */
function asList(items: unknown[], { current, confirmed }: State): unknown {
  const before = confirmed().value;
  const old = isList(before) ? [...before] : undefined;
  if (old?.length === items.length && items.every((item) => old.includes(item))) return before;
  return current().value instanceof Set ? new Set(items) : items;
}

function readControl(
  control: HTMLInputElement,
  { initial, parse }: FieldConfig<unknown>,
  state: State,
): Partial<Entry> {
  const { type, value: text } = control;
  if (type === 'checkbox') return { value: control.checked };
  if (type === 'file') return { value: control.multiple ? [...(control.files ?? [])] : control.files?.[0] };
  const { value: now } = state.current();
  if (type === 'select-multiple') {
    const { options, selectedOptions } = control as unknown as HTMLSelectElement;
    const [offered, picked] = [options, selectedOptions].map((list) => Array.from(list, ({ value }) => value)) as [
      string[],
      string[],
    ];
    // What it has no option for was not deselected.
    const kept = (isList(now) ? [...now] : []).filter(
      (item) => picked.includes(String(item)) || !offered.includes(String(item)),
    );
    const added = picked.filter((each) => !kept.some((item) => String(item) === each));
    const toItem = (each: string): unknown =>
      (parse?.(each, control) as { value?: unknown } | undefined)?.value ?? each;
    return { value: asList([...kept, ...added.map(toItem)], state) };
  }
  const isNumeric = typeof initial === 'number' || (initial == null && (type === 'number' || type === 'range'));
  // A number or date input reports text that it cannot read as blank. The parser says in its own words that it is not.
  if (control.validity?.badInput) {
    const error = type === 'number' ? NOT_A_NUMBER : 'This is incomplete, or does not exist';
    return { error, ...parse?.('?'), value: undefined, text };
  }
  const whole = typeof now === 'string' ? keepLineBreaks(now, text, type === 'textarea') : text;
  const read = parse ?? (isNumeric ? parseNumber : (value: string) => ({ value }));
  return { text, ...read(whole, control, now || state.confirmed().value) };
}
