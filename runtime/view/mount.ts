import { HaversackError } from '../error';
import type { CapabilityEntry } from '../ownership/capability';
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

export interface MountOptions<Caps extends readonly unknown[] = unknown[]> {
  /** Capabilities for the whole view, each with a function that makes it. */
  caps?: { readonly [K in keyof Caps]: CapabilityEntry<Caps[K]> };
}

/**
 * Shows a view at the end of `container`. Refs and `onMount` callbacks have run when it returns, unless a batch is
 * open. With an `adapter`, the host is something other than the DOM.
 * @example const app = mount(<App />, document.querySelector('#app'));
 */
export function mount<N extends object>(
  view: View,
  container: NoInfer<N> | undefined,
  options: MountOptions & { adapter: Adapter<N> },
): Mounted<N>;
export function mount<Caps extends readonly unknown[] | []>(
  view: View,
  container?: ParentNode | null,
  options?: MountOptions<Caps>,
): Mounted;
export function mount(
  view: View,
  container?: object | null,
  { adapter = createDOMAdapter(), caps }: MountOptions & { adapter?: Adapter<object> } = {},
): Mounted<object> {
  return mountWith(adapter, view, container, caps);
}

export function mountWith<N extends object>(
  adapter: Adapter<N>,
  view: View,
  container?: N | null,
  caps: readonly CapabilityEntry[] = [],
): Mounted<N> {
  if (container === null) {
    throw new HaversackError('view/no-container', 'mount() got null for a container. Is the element in the page yet?');
  }
  const parent = container ?? adapter.createFragment();
  return createScope((dispose) => {
    let part: Part<N> = [];
    // Registered first, so that it runs last: cleanups still find their nodes in place.
    onCleanup(() => removePart(adapter, part));
    batch(() => {
      for (const [capability, create] of caps) capability.provide(create());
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
