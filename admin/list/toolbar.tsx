import { match, signal, type View } from '../../runtime/index';
import { createElementId } from '../shell/dialog';
import { WithLater } from '../shell/later';
import { useScene, useShortcut } from '../shell/scene';
import { FilterChips } from './chips';
import type { ListProps } from './state';

const PANELS = { filters: 'FilterPanel', columns: 'ColumnPanel', views: 'ViewPanel' } as const;

/** The search box, and the panels that open under it. */
export function Toolbar({ model, state }: ListProps): View {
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
    (name) => name !== 'filters' || state.fields().length > 0,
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
        {match(open, (name) => name && <WithLater>{(later) => later[PANELS[name]]({ model, state })}</WithLater>)}
      </div>
      <FilterChips model={model} state={state} onRemove={() => document.getElementById(`${id}-filters`)?.focus()} />
    </search>
  );
}
