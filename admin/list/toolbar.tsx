import { For, match, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { createElementId } from '../shell/dialog';
import { type SavedView, usePreferences } from '../shell/preferences';
import { useScene, useShortcut } from '../shell/scene';
import { FilterChips, FilterPanel } from './filter-panel';
import type { ListState } from './state';

interface Props {
  model: Model;
  state: ListState;
}

const PANELS = { filters: FilterPanel, columns: ColumnPanel, views: ViewPanel };

/** The search box, and the panels that open under it. */
export function Toolbar({ model, state }: Props): View {
  const { texts } = useScene();
  const open = signal<keyof typeof PANELS>();
  const id = createElementId();
  const focusSearch = (): void => document.getElementById(`${id}-search`)?.focus();
  const toggle = (name: keyof typeof PANELS): void => open.set(open() === name ? undefined : name);
  useShortcut('/', texts.search, focusSearch);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Escape' || event.defaultPrevented) return;
    document.getElementById(`${id}-${open()}`)?.focus();
    open.set(undefined);
  }

  const names = (Object.keys(PANELS) as (keyof typeof PANELS)[]).filter(
    (name) => name !== 'filters' || state.fields.length > 0,
  );
  return (
    <search class="hv-toolbar" aria-label={model.label} onKeyDown={onKeyDown}>
      <input
        id={`${id}-search`}
        type="search"
        aria-label={texts.search}
        placeholder={texts.search}
        value={() => state.get('q') as string}
        onInput={(event) => state.set({ q: event.currentTarget.value })}
      />
      {names.map((name) => (
        <button
          type="button"
          id={`${id}-${name}`}
          aria-expanded={() => open() === name}
          aria-controls={id}
          onClick={() => toggle(name)}
        >
          {texts[name]}
        </button>
      ))}
      <div id={id} class="hv-panel" hidden={() => !open()}>
        {match(open, (name) => {
          const Panel = name && PANELS[name];
          return Panel && <Panel model={model} state={state} />;
        })}
      </div>
      <FilterChips model={model} state={state} onRemove={() => document.getElementById(`${id}-filters`)?.focus()} />
    </search>
  );
}

function ColumnPanel({ model, state }: Props): View {
  const isShown = (key: string): boolean => state.columns().some((column) => column.key === key);
  function toggle(key: string): void {
    const chosen = model.columns.filter((column) => isShown(column.key) !== (column.key === key));
    const isDefault = model.columns.every((column) => chosen.includes(column) === !column.hidden);
    state.set({ cols: isDefault ? [] : chosen.map((column) => column.key) });
  }
  return (
    <div class="hv-ticks">
      {model.columns.map(({ key, label }) => (
        <label class="hv-check">
          <input
            type="checkbox"
            checked={() => isShown(key)}
            disabled={() => isShown(key) && state.columns().length === 1}
            onChange={() => toggle(key)}
          />
          {label}
        </label>
      ))}
    </div>
  );
}

function ViewPanel({ model, state }: Props): View {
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
                onClick={() => [input()?.focus(), views.set(without(view.name))]}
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
