import { HaversackError } from '../error';
import { createScope } from '../ownership/owner';
import { effect } from '../signals/effect';
import { untrack } from '../signals/evaluate';
import type { Adapter, Hooks } from './adapter';
import { Block, type Component, type Props, type View, ViewNode } from './description';
import { type Part, place, removePart } from './parts';
import { bindContent, bindProps } from './props';

/** Makes the nodes of a view and puts them in place. If it throws, it leaves none behind. */
export function render<N extends object>(adapter: Adapter<N> & Hooks<N>, view: View, parent: N, before?: N): Part<N> {
  if (view instanceof ViewNode) {
    const { type, props } = view;
    if (typeof type === 'string') return place(adapter, renderElement(adapter, type, props, parent), parent, before);
    const build = (): Part<N> => render(adapter, (type as Component<Props>)(props), parent, before);
    return adapter.runComponent?.(build, parent, before) ?? createScope(build);
  }
  if (typeof view === 'function') return renderLive(adapter, view, parent, before);
  if (!isObject(view)) {
    const text = toText(view);
    return text ? place(adapter, adapter.createText(text), parent, before) : [];
  }
  if (view instanceof Block) return view.build(adapter, parent, before);
  if (Array.isArray(view)) {
    const parts: Part<N>[] = [];
    return orRemove(adapter, parts, () => {
      for (const child of view) parts.push(render(adapter, child, parent, before));
    });
  }
  if (adapter.isNode(view)) return place(adapter, view as N, parent, before);
  throw new HaversackError(
    'view/not-a-view',
    `Cannot show a value of type ${view.constructor?.name}. Turn it into text or elements first.`,
  );
}

/** Runs `fill`, which adds to `parts`. A failure takes the parts out of the host again. */
export function orRemove<N extends object>(adapter: Adapter<N>, parts: Part<N>[], fill: () => void): Part<N> {
  try {
    fill();
    return parts;
  } catch (error) {
    removePart(adapter, parts);
    throw error;
  }
}

function renderElement<N extends object>(adapter: Adapter<N>, tag: string, props: Props, parent: N): N {
  if (tag.length === 6 && tag.toLowerCase() === 'script') {
    throw new HaversackError('view/unsafe', 'A view cannot hold a <script>, whose text would run as code.');
  }
  const element = adapter.createElement(tag, parent);
  bindProps(adapter, element, props);
  render(adapter, props.children as View, element);
  bindContent(adapter, element, props);
  return element;
}

/** One text node shows the view while it is text, and marks its place while it is anything else. */
function renderLive<N extends object>(adapter: Adapter<N>, read: () => View, parent: N, before?: N): Part<N> {
  const marker = place(adapter, adapter.createText(''), parent, before);
  const parts: Part<N>[] = [marker];
  let shown = '';
  return orRemove(adapter, parts, () =>
    effect(() => {
      if (parts.length > 1) removePart(adapter, parts.shift() as Part<N>);
      const view = read();
      const isText = !isObject(view) && typeof view !== 'function';
      const text = isText ? toText(view) : '';
      if (text !== shown) adapter.setText(marker, text);
      shown = text;
      if (!isText) parts.unshift(untrack(() => render(adapter, view, parent, marker)));
    }),
  );
}

function isObject(view: unknown): view is object {
  return typeof view === 'object' && view !== null;
}

function toText(view: unknown): string {
  return view === null || view === undefined || typeof view === 'boolean' ? '' : String(view);
}
