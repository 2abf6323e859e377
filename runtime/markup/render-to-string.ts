import { catchError } from '../ownership/boundary';
import { provide } from '../ownership/context';
import { OnShow } from '../ownership/on-mount';
import { createScope } from '../ownership/owner';
import { createRealm, realmOwner } from '../ownership/realm';
import { clientOnly, isClientOnlyAbort, OnServer } from '../ownership/server';
import { batch } from '../signals/scheduler';
import type { Adapter, Hooks } from '../view/adapter';
import type { View } from '../view/description';
import { createMemoryAdapter, MemoryNode } from '../view/memory-adapter';
import { type Part, place, removePart } from '../view/parts';
import { render } from '../view/render';
import { toHtml } from './to-html';

/** Parents from which the parser would throw a `<span>` out. */
const NO_SPAN = /^(table|thead|tbody|tfoot|tr|colgroup|select|optgroup|svg|g|math)$/;

/**
 * Gives a view's HTML as it is now. Refs and `onMount` do not run, and resources stay loading. Outside a request or a
 * service, the view gets stores of its own, so one call shares nothing with the next.
 * @example const html = renderToString(<Report sites={sites} />);
 */
export function renderToString(view: View): string {
  if (realmOwner()) return renderMarkup(view);
  return createRealm((dispose) => {
    const html = renderMarkup(view);
    dispose();
    return html;
  });
}

/** `amend` may change the finished nodes before they are written out. */
export function renderMarkup(view: View, amend?: (root: MemoryNode) => void): string {
  const root = new MemoryNode();
  return createScope((dispose) => {
    provide(OnServer, true);
    provide(OnShow, () => false);
    batch(() => render(createServerAdapter(), view, root));
    amend?.(root);
    const html = toHtml(root);
    dispose();
    return html;
  });
}

function createServerAdapter(): Adapter<MemoryNode> & Hooks<MemoryNode> {
  const adapter = { ...createMemoryAdapter(), isInert: true };
  if (!clientOnly.isDefined) return adapter;
  return { ...adapter, runComponent: (build, parent, before) => orPlaceholder(adapter, build, parent, before) };
}

/** Builds a component or, if it uses a capability that only a browser has, something to stand for it. */
function orPlaceholder(
  adapter: Adapter<MemoryNode>,
  build: () => Part<MemoryNode>,
  parent: MemoryNode,
  before: MemoryNode | undefined,
): Part<MemoryNode> {
  const end = place(adapter, adapter.createText(''), parent, before);
  const parts: Part<MemoryNode>[] = [[], end];
  let state: 'building' | 'built' | 'aborted' = 'building';
  const giveWay = (dispose: () => void): void => {
    dispose();
    removePart(adapter, parts[0] as Part<MemoryNode>);
    const placeholder = adapter.createElement(NO_SPAN.test(parent.tag ?? '') ? 'template' : 'span', parent);
    adapter.setProp(placeholder, 'data-hv-client-only', '', undefined);
    parts[0] = place(adapter, placeholder, parent, end);
  };
  createScope((dispose) => {
    const onError = (error: unknown): void => {
      if (!isClientOnlyAbort(error)) throw error;
      if (state === 'built') giveWay(dispose);
      state = 'aborted';
    };
    parts[0] = catchError(build, onError) ?? [];
    if (state === 'aborted') giveWay(dispose);
    else state = 'built';
  });
  // `build` has put its nodes after the marker, and a part lists its nodes in order.
  if (before) adapter.insertBefore(end, before);
  else adapter.append(parent, end);
  return parts;
}
