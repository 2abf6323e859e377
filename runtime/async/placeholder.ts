import { tabbable } from 'tabbable';
import { onMount } from '../ownership/on-mount';
import { onCleanup } from '../ownership/owner';
import { effect } from '../signals/effect';
import type { Adapter, Hooks } from '../view/adapter';
import { Block, type View, ViewNode } from '../view/description';
import { eachNode } from '../view/parts';
import { render } from '../view/render';
import { eventsOf, type Trigger, whenVisible } from './triggers';

export interface Placeholder {
  /** Puts an element around `children`, for the trigger to watch. */
  around(children: View): View;
  /** Shows what takes its place, and hands that the focus if the placeholder had it. */
  replaceWith(view: View): View;
}

export function createPlaceholder(trigger: Trigger, fired: () => boolean, fire: () => void): Placeholder {
  let hadFocus = false;
  const interaction = trigger.type === 'interaction' && {
    ...Object.fromEntries(eventsOf(trigger).map((type) => [`on:${type}`, fire])),
    // So that a keyboard can do what a pointer does.
    tabindex: 0,
    onKeyDown: ({ key }: KeyboardEvent) => /^(Enter| )$/.test(key) && fire(),
  };

  function ref(element: Partial<Element>): void {
    if (trigger.type === 'viewport') effect(() => void (fired() || whenVisible(element, trigger, fire)));
    onCleanup(() => {
      hadFocus = Boolean(element.contains?.(document.activeElement));
    });
  }

  return {
    around: (children) => new ViewNode('div', { 'data-hv-deferred': '', ...interaction, ref, children }),
    replaceWith: (view) =>
      new Block(<N extends object>(adapter: Adapter<N> & Hooks<N>, parent: N, before?: N) => {
        const part = render(adapter, view, parent, before);
        onMount(() =>
          eachNode(part, (each) => {
            const node = adapter.expose?.(each) ?? each;
            if (!hadFocus || document.activeElement !== document.body || !(node instanceof Element)) return;
            tabbable(node, { includeContainer: true })[0]?.focus();
          }),
        );
        return part;
      }),
  };
}
