import { For, Show, type View } from '../../runtime/index';
import type { LayoutItem } from '../zod/plan';

export function keysIn(items: readonly LayoutItem[]): string[] {
  return items.flatMap((item) => (typeof item === 'string' ? item : 'fields' in item ? keysIn(item.fields) : item));
}

export interface LayoutProps<Part> {
  items: readonly LayoutItem[];
  /** The parts to show, by key. Those that `items` does not name come last. */
  parts(): ReadonlyMap<string, Part>;
  draw(part: Part): View;
}

/** Arranges a group's parts in sections and side by side. One of those with nothing to show is left out. */
export function Layout<Part>({ items, parts, draw }: LayoutProps<Part>): View {
  const some = (keys: readonly string[]): View => (
    <For each={() => keys.flatMap((key) => parts().get(key) ?? [])}>{draw}</For>
  );
  const arrange = (item: LayoutItem): View => {
    if (typeof item === 'string') return some([item]);
    const keys = keysIn([item]);
    return (
      <Show when={() => keys.some((key) => parts().has(key))}>
        {() =>
          'fields' in item ? (
            <fieldset class="hv-section">
              <legend>{item.title}</legend>
              {item.description && <p class="hv-description">{item.description}</p>}
              {item.fields.map(arrange)}
            </fieldset>
          ) : (
            <div class="hv-columns">{some(item)}</div>
          )
        }
      </Show>
    );
  };
  const named = new Set(keysIn(items));
  const rest = (): Part[] => [...parts()].flatMap(([key, part]) => (named.has(key) ? [] : [part]));
  return [items.map(arrange), <For each={rest}>{draw}</For>];
}
