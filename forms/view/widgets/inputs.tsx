// The widgets in which a value is typed.
import { dateFormat, kindOf, type SchemaField } from '../../../model/index';
import { isMoney } from '../../../model/internal';
import { For, type View } from '../../../runtime/index';
import type { Widget, WidgetProps } from '../widget';

const INPUT_TYPES: Record<string, string> = {
  email: 'email',
  url: 'url',
  e164: 'tel',
  date: 'date',
  time: 'time',
  datetime: 'datetime-local',
  'datetime-local': 'datetime-local',
};

function hints({ placeholder, autocomplete, readOnly }: SchemaField): {
  placeholder?: string;
  autocomplete?: AutoFill;
  readOnly?: boolean;
} {
  return { placeholder, autocomplete: autocomplete as AutoFill, readOnly };
}

/** Limits on length are left to the schema: `maxlength` would cut pasted text short without a word. */
export function input(type?: string): Widget {
  return ({ field, info, attributes }) => (
    <input type={type ?? INPUT_TYPES[info.format ?? ''] ?? 'text'} {...hints(info)} {...field.bind()} {...attributes} />
  );
}

export const TextArea: Widget = ({ field, info, attributes }) => (
  <textarea {...hints(info)} {...field.bind()} {...attributes} />
);

export const JsonInput: Widget = ({ field, info, attributes }) => (
  <textarea
    class="hv-json"
    rows={6}
    spellcheck={false}
    autocapitalize="off"
    {...hints(info)}
    {...field.bind()}
    {...attributes}
  />
);

/** Not `type="number"`, which drops a decimal comma as it is typed, so that 1,5 becomes 15. */
export function NumberInput({ field, info, attributes }: WidgetProps): View {
  const { min, exclusiveMin, step } = info.constraints ?? {};
  // An iPhone's keypads for numbers have no minus sign.
  const needsMinus = (min ?? exclusiveMin ?? -1) < 0 && /iP(hone|od)/.test(globalThis.navigator?.userAgent ?? '');
  const mode = needsMinus ? undefined : Number.isInteger(step) || info.kind === 'bigint' ? 'numeric' : 'decimal';
  const unit = info.widget === 'percent' ? '%' : isMoney(info) ? info.currency : undefined;
  const describedBy = (): string => [`${attributes.id}-unit`, attributes['aria-describedby']() ?? []].flat().join(' ');
  const control = (
    <input
      type="text"
      inputMode={mode}
      {...hints(info)}
      {...field.bind()}
      {...attributes}
      {...(unit && { 'aria-describedby': describedBy })}
    />
  );
  return unit ? (
    <div class="hv-amount">
      {control}
      <span id={`${attributes.id}-unit`}>{unit}</span>
    </div>
  ) : (
    control
  );
}

export function DateInput(props: WidgetProps): View {
  const { field, info, attributes } = props;
  if (info.format === 'datetime') return input()(props);
  const day = (time: number | undefined): string | undefined =>
    time === undefined ? time : dateFormat().format(new Date(time));
  const { min, max } = info.constraints ?? {};
  return <input type="date" min={day(min)} max={day(max)} {...hints(info)} {...field.bind()} {...attributes} />;
}

/** A value as a person would type it. */
export function asTyped(value: unknown, info: Parameters<typeof kindOf>[0], locale: string | undefined): string {
  return (typeof value === 'number' && kindOf(info).typing?.(info, locale).format?.(value)) || String(value);
}

/** Text, with some values to pick from. */
export const Suggestions: Widget = ({ field, info, attributes, choices, locale }) => (
  <>
    <input type="text" list={`${attributes.id}-options`} {...hints(info)} {...field.bind()} {...attributes} />
    <datalist id={`${attributes.id}-options`}>
      <For each={() => choices().options}>
        {({ value, label }) => <option value={asTyped(value, info, locale)}>{label}</option>}
      </For>
    </datalist>
  </>
);
