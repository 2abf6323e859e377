import { For, Show, type View } from '../../runtime/index';
import { dateFormat } from '../text/date-format';
import type { Field } from '../types';
import { labelOfOption, type SchemaField } from '../zod/schema-fields';
import type { ViewMessages } from './messages';

export interface WidgetProps {
  /** Its `value` can be read and set, and `bind()` ties it to a native control. */
  field: Field<unknown>;
  /** What the schema says about the field. */
  info: SchemaField;
  /** Spread these onto the element that takes the focus: they tie it to its label and its messages. */
  attributes: {
    id: string;
    'aria-describedby': () => string | undefined;
    'aria-invalid': () => true | undefined;
    'aria-required': true | undefined;
  };
  messages: ViewMessages;
}

/** Draws the control of one field. The label, description and messages are drawn around it. */
export type Widget = (props: WidgetProps) => View;

/** Text that may be longer than this gets several lines. */
const ONE_LINE = 255;

const INPUT_TYPES: Record<string, string> = {
  email: 'email',
  url: 'url',
  e164: 'tel',
  date: 'date',
  time: 'time',
  datetime: 'datetime-local',
  'datetime-local': 'datetime-local',
};

/** The names under which a field's widget is looked for, the most specific first. */
export function widgetNames({ widget, type, format, constraints }: SchemaField): string[] {
  if (widget) return [widget];
  const isLong = type === 'string' && !format && (constraints?.max ?? 0) > ONE_LINE;
  return [...(isLong ? ['textarea'] : []), ...(format ? [format] : []), type];
}

function hints({ placeholder, autocomplete }: SchemaField): { placeholder?: string; autocomplete?: AutoFill } {
  return { placeholder, autocomplete: autocomplete as AutoFill };
}

/** Limits on length are left to the schema: `maxlength` would cut pasted text short without a word. */
function input(type?: string): Widget {
  return ({ field, info, attributes }) => (
    <input type={type ?? INPUT_TYPES[info.format ?? ''] ?? 'text'} {...hints(info)} {...field.bind()} {...attributes} />
  );
}

/** Not `type="number"`, which drops a decimal comma as it is typed, so that 1,5 becomes 15. */
const NumberInput: Widget = ({ field, info, attributes }) => {
  const { min, exclusiveMin, step } = info.constraints ?? {};
  // An iPhone's keypads for numbers have no minus sign.
  const needsMinus = (min ?? exclusiveMin ?? -1) < 0 && /iP(hone|od)/.test(globalThis.navigator?.userAgent ?? '');
  const mode = needsMinus ? undefined : Number.isInteger(step) ? 'numeric' : 'decimal';
  return <input type="text" inputMode={mode} {...hints(info)} {...field.bind()} {...attributes} />;
};

const DateInput: Widget = ({ field, info, attributes }) => {
  const day = (time: number | undefined): string | undefined =>
    time === undefined ? time : dateFormat().format(new Date(time));
  return (
    <input
      type="date"
      min={day(info.constraints?.min)}
      max={day(info.constraints?.max)}
      {...hints(info)}
      {...field.bind()}
      {...attributes}
    />
  );
};

/** A field that starts as `true` or `false` is bound as a checkbox, so the value is given here. */
const Select: Widget = ({ field, info, attributes, messages }) => (
  <select
    autocomplete={hints(info).autocomplete}
    {...field.bind()}
    value={() => String(field.value() ?? '')}
    {...attributes}
  >
    <option value="">{info.placeholder ?? messages.choose}</option>
    <For each={info.options}>{(option) => <option value={String(option)}>{labelOfOption(info, option)}</option>}</For>
  </select>
);

const Radios: Widget = ({ field, info, attributes }) => (
  <div role="radiogroup" aria-labelledby={`${attributes.id}-label`} {...attributes}>
    <For each={info.type === 'boolean' ? [true, false] : info.options}>
      {(option) => (
        <label>
          <input type="radio" {...field.bind(option)} /> {labelOfOption(info, option)}
        </label>
      )}
    </For>
  </div>
);

const FileInput: Widget = ({ field, info, attributes, messages }) => (
  <>
    <input type="file" accept={info.constraints?.accept?.join()} {...field.bind()} {...attributes} />
    {/* The input can show only a file that was picked in it, not one that was loaded. */}
    <Show when={() => field.value() as Partial<File> | undefined}>
      {(file) => (
        <button
          type="button"
          onClick={() => {
            document.getElementById(attributes.id)?.focus();
            field.value.set(undefined);
          }}
        >
          {messages.removeFile} {file.name}
        </button>
      )}
    </Show>
  </>
);

export const WIDGETS: Record<string, Widget> = {
  string: /* @__PURE__ */ input(),
  password: /* @__PURE__ */ input('password'),
  tel: /* @__PURE__ */ input('tel'),
  textarea: ({ field, info, attributes }) => <textarea {...hints(info)} {...field.bind()} {...attributes} />,
  number: NumberInput,
  boolean: ({ field, attributes }) => <input type="checkbox" {...field.bind()} {...attributes} />,
  date: DateInput,
  enum: Select,
  radio: Radios,
  file: FileInput,
};
