import { HaversackError } from '../error';
import { onMount } from '../ownership/on-mount';
import { type View, ViewNode } from '../view/description';
import { type Mounted, type MountOptions, mountWith } from '../view/mount';
import { createHydration } from './adapter';

/**
 * Brings the server's HTML in `container` to life, in place of `mount`. Its nodes are reused, and what a person has
 * typed into them stays and reaches the view's listeners. Where the HTML is not what the view shows, the view wins.
 * @example hydrate(<Router router={router} />, document.querySelector('#app'));
 */
export function hydrate<Caps extends readonly unknown[] | []>(
  view: View,
  container: Element | null,
  options?: MountOptions<Caps>,
): Mounted {
  if (!container) {
    throw new HaversackError('view/no-container', 'hydrate() got no container. Is the element in the page yet?');
  }
  const { adapter, root, takeOver } = createHydration(container);
  const Hydrated = (): View => {
    // The first of all mount callbacks: the view has settled, and no ref has run.
    onMount(takeOver);
    return view;
  };
  const mounted = mountWith(adapter, new ViewNode(Hydrated, {}), root, options?.caps);
  return {
    get element() {
      return adapter.expose?.(mounted.element) as HTMLElement;
    },
    dispose: mounted.dispose,
  };
}
