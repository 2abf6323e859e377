import { For, signal, type View } from '../../runtime/index';
import { type SavedView, usePreferences } from '../shell/preferences';
import { useScene } from '../shell/scene';
import type { ListProps } from './state';

export function ColumnPanel({ model, state }: ListProps): View {
  const isShown = (key: string): boolean => state.columns().some((column) => column.key === key);
  function toggle(key: string): void {
    const chosen = model.columns().filter((column) => isShown(column.key) !== (column.key === key));
    const isDefault = model.columns().every((column) => chosen.includes(column) === !column.hidden);
    state.set({ cols: isDefault ? [] : chosen.map((column) => column.key) });
  }
  return (
    <div class="hv-ticks">
      <For each={model.columns} key="key">
        {({ key, label }) => (
          <label class="hv-check">
            <input
              type="checkbox"
              checked={() => isShown(key)}
              disabled={() => isShown(key) && state.columns().length === 1}
              onChange={() => toggle(key)}
            />
            {label}
          </label>
        )}
      </For>
    </div>
  );
}

export function ViewPanel({ model, state }: ListProps): View {
  const { texts } = useScene();
  const { views } = usePreferences();
  const name = signal('');
  const input = signal<HTMLInputElement>();
  const without = (unwanted: string): SavedView[] =>
    views().filter((view) => view.collection !== model.name || view.name !== unwanted);

  function save(event: Event): void {
    event.preventDefault();
    const text = name().trim();
    if (text) views.set([...without(text), { collection: model.name, name: text, query: state.serialize() }]);
    name.set('');
  }

  return (
    <>
      <div class="hv-views">
        <For
          each={() => views().filter(({ collection }) => collection === model.name)}
          key="name"
          fallback={<p class="hv-muted">{texts.noViews}</p>}
        >
          {(view) => (
            <span>
              <button
                type="button"
                aria-pressed={() => state.serialize() === view.query}
                onClick={() => state.restore(view.query)}
              >
                {view.name}
              </button>
              <button
                type="button"
                aria-label={texts.removeView(view.name)}
                onClick={() => {
                  input()?.focus();
                  views.set(without(view.name));
                }}
              >
                ×
              </button>
            </span>
          )}
        </For>
      </div>
      <form class="hv-actions" onSubmit={save}>
        <input
          type="text"
          required
          aria-label={texts.viewName}
          placeholder={texts.viewName}
          value={name}
          ref={input.set}
          onInput={(event) => name.set(event.currentTarget.value)}
        />
        <button type="submit">{texts.saveView}</button>
      </form>
    </>
  );
}
