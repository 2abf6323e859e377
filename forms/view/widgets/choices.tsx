// The widgets in which values are picked from options.
import type { Choice } from '../../../model/internal';
import { computed, For, Show, type View } from '../../../runtime/index';
import type { Widget, WidgetProps } from '../widget';

/** The options, and after them whatever the field holds that is not among them. */
function createOptions({ field, choices }: WidgetProps): { values(): Choice[]; labelOf(value: Choice): () => string } {
  const labels = new Map<Choice, string | undefined>();
  const offered = computed(() => {
    for (const { value, label } of choices().options) labels.set(value, label);
    return choices().options.map(({ value }) => value);
  });
  const held = (): Choice[] => {
    const value = field.value();
    return (value instanceof Set ? [...value] : [value].flat()).filter((each) => (each ?? '') !== '');
  };
  return {
    values: computed(() => [...new Set([...offered(), ...held()])]),
    labelOf: (value) => () => (offered() && labels.get(value)) ?? String(value),
  };
}

function Progress({ choices, messages }: WidgetProps): View {
  return (
    <Show
      when={() => choices().retry}
      fallback={() => choices().isLoading && <span role="status">{messages.loading}</span>}
    >
      <p role="alert">
        {messages.notLoaded}{' '}
        <button type="button" onClick={() => choices().retry?.()}>
          {messages.retry}
        </button>
      </p>
    </Show>
  );
}

/** A field that starts as `true` or `false` is bound as a checkbox, so the value is given here. */
export function Select(props: WidgetProps): View {
  const { field, info, attributes, messages } = props;
  const { values, labelOf } = createOptions(props);
  return (
    <>
      <select
        autocomplete={info.autocomplete as AutoFill}
        {...field.bind()}
        value={() => String(field.value() ?? '')}
        {...attributes}
      >
        <option value="">{info.placeholder ?? messages.choose}</option>
        <For each={values}>{(value) => <option value={String(value)}>{labelOf(value)}</option>}</For>
      </select>
      <Progress {...props} />
    </>
  );
}

export function MultiSelect(props: WidgetProps): View {
  const { values, labelOf } = createOptions(props);
  return (
    <>
      <select multiple {...props.field.bind()} {...props.attributes}>
        <For each={values}>{(value) => <option value={String(value)}>{labelOf(value)}</option>}</For>
      </select>
      <Progress {...props} />
    </>
  );
}

export function ticks(type: 'radio' | 'checkbox'): Widget {
  return (props) => {
    const { field, info, messages } = props;
    const { 'aria-required': required, ...attributes } = props.attributes;
    const { values, labelOf } = createOptions(props);
    const kind = type === 'radio' ? { role: 'radiogroup', 'aria-required': required } : { role: 'group' };
    const role = { ...kind, 'aria-labelledby': `${attributes.id}-label` };
    return (
      <div class="hv-ticks-field" {...(role as object)} {...attributes}>
        <For each={values}>
          {(value) => (
            <label>
              <input type={type} {...field.bind(value)} /> {labelOf(value)}
            </label>
          )}
        </For>
        <Show when={() => info.widget === 'yes-no' && !info.required && field.value() !== undefined}>
          <button
            type="button"
            onClick={(event) => {
              event.currentTarget.parentElement?.querySelector('input')?.focus();
              field.value.set(undefined);
            }}
          >
            {messages.clear}
          </button>
        </Show>
        <Progress {...props} />
      </div>
    );
  };
}
