import { HaversackError } from '../error';
import { createScope, onCleanup } from '../ownership/owner';
import { batch } from '../signals/scheduler';
import type { Adapter } from './adapter';
import type { View } from './description';
import { createDOMAdapter } from './dom-adapter';
import { firstNode, type Part, removePart } from './parts';
import { render } from './render';

export interface Mounted<N = HTMLElement> {
  /**
   * The view's first node. With no container, what to append: the view's one node, or a fragment if it has several
   * or is live at the top.
   */
  readonly element: N;
  /** Removes the nodes and ends all that the view made. It also happens when the owner of the `mount` call ends. */
  dispose(): void;
}

/**
 * Shows a view at the end of `container`. Refs and `onMount` callbacks have run when it returns, unless a batch is
 * open.
 * @example const app = mount(<App />, document.querySelector('#app'));
 */
export function mount(view: View, container?: ParentNode | null): Mounted {
  if (container === null) {
    throw new HaversackError('view/no-container', 'mount() got null for a container. Is the element in the page yet?');
  }
  return mountWith(createDOMAdapter(), view, container) as Mounted;
}

export function mountWith<N extends object>(adapter: Adapter<N>, view: View, container?: N): Mounted<N> {
  const parent = container ?? adapter.createFragment();
  return createScope((dispose) => {
    let part: Part<N> = [];
    // Registered first, so that it runs last: cleanups still find their nodes in place.
    onCleanup(() => removePart(adapter, part));
    batch(() => {
      part = render(adapter, view, parent);
    });
    return {
      get element() {
        return (container || !Array.isArray(part) ? firstNode(part) : undefined) ?? parent;
      },
      dispose,
    };
  });
}
