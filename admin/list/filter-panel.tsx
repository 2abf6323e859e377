import { For, Show, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { ReferencePicker } from '../record/picker';
import { createElementId } from '../shell/dialog';
import { type Scene, useScene } from '../shell/scene';
import { labelOf, toText } from '../shell/value';
import type { FilterField } from './filters';
import type { ListState } from './state';

interface Props {
  model: Model;
  state: ListState;
}

export function FilterPanel({ model, state }: Props): View {
  return (
    <div class="hv-filters">
      {state.fields.map((field) => (
        <FilterControl model={model} state={state} field={field} />
      ))}
    </div>
  );
}

function FilterControl({ model, state, field }: Props & { field: FilterField }): View {
  const scene = useScene();
  const { texts } = scene;
  const { info, kind, params } = field;
  const [id, param = ''] = [createElementId(), params[0]];
  const bind = (name: string): object => ({
    value: () => state.get(name),
    onInput: (event: Event) => state.set({ [name]: (event.currentTarget as HTMLInputElement).value }),
  });

  if (kind === 'options') {
    const chosen = (): string[] => state.get(param) as string[];
    const toggle = (text: string, on: boolean): void =>
      state.set({ [param]: [...chosen().filter((each) => each !== text), ...(on ? [text] : [])] });
    return (
      <fieldset class="hv-ticks">
        <legend>{info.label}</legend>
        {info.options?.map((option) => (
          <label class="hv-check">
            <input
              type="checkbox"
              checked={() => chosen().includes(String(option))}
              onChange={(event) => toggle(String(option), event.currentTarget.checked)}
            />
            {toText(option, info, scene)}
          </label>
        ))}
      </fieldset>
    );
  }
  if (params.length === 2) {
    return (
      <fieldset class="hv-range">
        <legend>{info.label}</legend>
        {[texts.from, texts.to].map((end, i) => (
          <input
            type={kind}
            step={kind === 'number' ? 'any' : undefined}
            aria-label={`${info.label}: ${end}`}
            placeholder={end}
            {...bind(params[i] as string)}
          />
        ))}
      </fieldset>
    );
  }
  const reference = model.referenceOf(info.key);
  return (
    <div class="hv-field">
      <label for={id}>{info.label}</label>
      {reference ? (
        <ReferencePicker
          collection={reference}
          value={() => state.get(param) as string}
          onChange={(key) => state.set({ [param]: String(key ?? '') })}
          attributes={{ id }}
        />
      ) : kind === 'boolean' ? (
        <select id={id} {...bind(param)}>
          <option value="">{texts.any}</option>
          {[true, false].map((value) => (
            <option value={String(value)}>{toText(value, info, scene)}</option>
          ))}
        </select>
      ) : (
        <input id={id} type="text" {...bind(param)} />
      )}
    </div>
  );
}

/** The filters that are on, each as a button that takes it off. */
export function FilterChips({ model, state, onRemove }: Props & { onRemove(): void }): View {
  const scene = useScene();
  const active = (): FilterField[] => state.fields.filter(({ info }) => Object.hasOwn(state.query().filters, info.key));
  return (
    <Show when={() => active().length}>
      <div class="hv-chips">
        <For each={active}>
          {(field) => (
            <button
              type="button"
              title={scene.texts.removeFilter(field.info.label)}
              onClick={() => [onRemove(), state.clear([field])]}
            >
              <b>{field.info.label}</b> {() => describe(model, field, field.params.map(state.get), scene)}{' '}
              <span aria-hidden="true">×</span>
            </button>
          )}
        </For>
        <button type="button" class="hv-link" onClick={() => [onRemove(), state.clear()]}>
          {scene.texts.clearFilters}
        </button>
      </div>
    </Show>
  );
}

function describe(model: Model, { info, kind }: FilterField, [first, second]: unknown[], scene: Scene): string {
  const text = (value: unknown): string =>
    toText(kind === 'date' ? new Date(value as string) : value, { ...info, format: undefined }, scene);
  if (kind === 'options') return (first as string[]).map(text).join(', ');
  if (kind === 'reference') return labelOf(model.referenceOf(info.key) as Model, first as string);
  if (kind === 'boolean') return text(first === 'true');
  if (kind === 'text') return `“${first}”`;
  return first && second ? `${text(first)} – ${text(second)}` : first ? `≥ ${text(first)}` : `≤ ${text(second)}`;
}
