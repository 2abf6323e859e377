import { HaversackError } from '../error';
import { inject } from '../ownership/context';
import { OnShow, onMount } from '../ownership/on-mount';
import { createScope, onCleanup } from '../ownership/owner';
import { computed } from '../signals/computed';
import { effect } from '../signals/effect';
import { toValue } from '../signals/live';
import type { Live } from '../signals/types';
import type { Adapter } from './adapter';
import { Block, type View } from './description';
import { childrenOf } from './lazy-props';
import { eachNode, type Part, place, removePart } from './parts';
import { render } from './render';

export interface PortalProps {
  /** A node or a selector; the page's body by default. While it is `null`, the children are shown nowhere. */
  target?: Live<object | string | null | undefined>;
  children?: View;
}

/**
 * Shows its children at the end of another node. They still belong to the owner here: its context, error boundary
 * and lifetime.
 * @example <Portal><div role="status">Saved</div></Portal>
 */
export function Portal(props: PortalProps): View {
  return new Block(<N extends object>(adapter: Adapter<N>) => {
    const isOnShow = inject(OnShow);
    const given = computed(() => toValue(props.target));
    const aside = adapter.createFragment();
    let part: Part<N> = [];

    function findTarget(): N | null {
      const target = given();
      if (target === null) return null;
      const node = typeof target === 'object' ? target : globalThis.document?.querySelector(target ?? 'body');
      if (node && adapter.isNode(node)) return node;
      throw new HaversackError('view/no-container', `The target of a Portal, ${target ?? 'body'}, was not found.`);
    }

    onCleanup(() => removePart(adapter, part));
    // Late, so that the target may be further on in the same view; but before the children's refs.
    onMount(() =>
      effect(() => {
        const target = (isOnShow() && findTarget()) || aside;
        eachNode(part, (node) => adapter.append(target, node));
      }),
    );
    const target = given.peek();
    const end = place(adapter, adapter.createText(''), aside, undefined);
    const namespaceFrom = target && typeof target === 'object' && adapter.isNode(target) ? target : aside;
    part = createScope(() => render(adapter, childrenOf(props), namespaceFrom, end));
    return [];
  });
}
