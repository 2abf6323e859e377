import { For, Show, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { type Scene, useScene } from '../shell/scene';
import { labelOf, toText } from '../shell/value';
import type { FilterField } from './filters';
import type { ListProps } from './state';

/** The filters that are on, each as a button that takes it off. */
export function FilterChips({ model, state, onRemove }: ListProps & { onRemove(): void }): View {
  const scene = useScene();
  const clear = (fields?: FilterField[]): void => {
    onRemove();
    state.clear(fields);
  };
  const active = (): FilterField[] =>
    state.fields().filter(({ info }) => Object.hasOwn(state.query().filters, info.key));
  return (
    <Show when={() => active().length}>
      <div class="hv-chips">
        <For each={active}>
          {(field) => (
            <button type="button" title={scene.texts.removeFilter(field.info.label)} onClick={() => clear([field])}>
              <b>{field.info.label}</b> {() => describe(model, field, field.params.map(state.get), scene)}{' '}
              <span aria-hidden="true">×</span>
            </button>
          )}
        </For>
        <button type="button" class="hv-link" onClick={() => clear()}>
          {scene.texts.clearFilters}
        </button>
      </div>
    </Show>
  );
}

function describe(model: Model, { info, kind }: FilterField, [first, second]: unknown[], scene: Scene): string {
  const text = (value: unknown): string =>
    toText(value, kind === 'date' ? { ...info, type: 'string', format: 'date' } : info, scene);
  if (kind === 'options') return (first as string[]).map(text).join(', ');
  if (kind === 'reference') return labelOf(model.referenceOf(info.key) as Model, first as string, scene.texts);
  if (kind === 'boolean') return text(first === 'true');
  if (kind === 'text') return `“${first}”`;
  return first && second ? `${text(first)} – ${text(second)}` : first ? `≥ ${text(first)}` : `≤ ${text(second)}`;
}
