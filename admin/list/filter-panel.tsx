import { For, type View } from '../../runtime/index';
import { ReferencePicker } from '../record/picker';
import { createElementId } from '../shell/dialog';
import { useScene } from '../shell/scene';
import { toText } from '../shell/value';
import type { FilterField } from './filters';
import type { ListProps } from './state';

export function FilterPanel({ model, state }: ListProps): View {
  return (
    <div class="hv-filters">
      <For each={state.fields}>{(field) => <FilterControl model={model} state={state} field={field} />}</For>
    </div>
  );
}

function FilterControl({ model, state, field }: ListProps & { field: FilterField }): View {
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
