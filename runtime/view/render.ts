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
    return renderComponent(adapter, type as Component<Props>, props, parent, before);
  }
  if (typeof view === 'function')
    return renderLive(adapter, view, parent, place(adapter, adapter.createText(''), parent, before));
  if (!isObject(view)) {
    const text = toText(view);
    return text ? place(adapter, adapter.createText(text), parent, before) : [];
  }
  if (view instanceof Block) return view.build(adapter, parent, before);
  if (Array.isArray(view)) return renderAll(adapter, view, parent, before);
  if (adapter.isNode(view)) return place(adapter, view as N, parent, before);
  throw new HaversackError(
    'view/not-a-view',
    `Cannot show a value of type ${view.constructor?.name}. Turn it into text or elements first.`,
  );
}

// These two stand apart because a closure in `render` would cost each of its calls an allocation.

function renderComponent<N extends object>(
  adapter: Adapter<N> & Hooks<N>,
  component: Component<Props>,
  props: Props,
  parent: N,
  before?: N,
): Part<N> {
  const build = (): Part<N> => render(adapter, component(props), parent, before);
  return adapter.runComponent?.(build, parent, before) ?? createScope(build);
}

function renderAll<N extends object>(adapter: Adapter<N>, views: readonly View[], parent: N, before?: N): Part<N> {
  const parts: Part<N>[] = [];
  return orRemove(adapter, parts, () => {
    for (const view of views) parts.push(render(adapter, view, parent, before));
  });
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
  // Nothing need be taken out again on a failure, since the element is not in place yet.
  const { children } = props;
  if (!Array.isArray(children)) render(adapter, children as View, element);
  else for (const child of children) render(adapter, child, element);
  bindContent(adapter, element, props);
  return element;
}

/** One text node shows the view while it is text, and marks its place while it is anything else. */
export function renderLive<N extends object>(adapter: Adapter<N>, read: () => View, parent: N, marker: N): Part<N> {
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
