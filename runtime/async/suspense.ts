import { inject, provide } from '../ownership/context';
import { OnShow } from '../ownership/on-mount';
import { createScope } from '../ownership/owner';
import { computed } from '../signals/computed';
import { effect } from '../signals/effect';
import { untrack } from '../signals/evaluate';
import { signal } from '../signals/signal';
import type { Adapter, Hooks } from '../view/adapter';
import { Block, type View } from '../view/description';
import { childrenOf } from '../view/lazy-props';
import { eachNode, firstNode, type Part, place } from '../view/parts';
import { orRemove, render } from '../view/render';
import { SuspenseContext } from './suspending';

export interface SuspenseProps {
  fallback?: View;
  children?: View;
}

/**
 * Shows `fallback` until the resources and deferred components among its children have loaded or failed. The children
 * are made at once and kept aside, so their requests start together; their refs wait until they are shown.
 * @example <Suspense fallback={<Skeleton />}><Weather /><Runways /></Suspense>
 */
export function Suspense(props: SuspenseProps): View {
  return new Block(<N extends object>(adapter: Adapter<N>, parent: N, before?: N) => {
    const waits = signal(0);
    const isWaiting = computed(() => waits() > 0);
    const isPlaced = signal(true);
    const isOuterOnShow = inject(OnShow);
    const aside = adapter.createFragment();
    const end = place(adapter, adapter.createText(''), parent, before);
    const parts: Part<N>[] = [[], [], end];

    // Taking the focused field away would lose the keys that follow.
    const isInUse = (): boolean => {
      let found = false;
      eachNode(parts[0] as Part<N>, (node) => {
        found ||= Boolean(
          (((adapter as Hooks<N>).expose?.(node) ?? node) as Partial<Node>).contains?.(document.activeElement),
        );
      });
      return found;
    };
    const count = (step: number): void => waits.update((total) => total + step);
    const wait = (isPending: () => boolean): void => {
      let isOver = isInUse();
      // Whoever asks may be a computed, which must not write.
      untrack(() =>
        effect(() => {
          isOver ||= !isPending();
          if (isOver) return;
          count(1);
          return () => count(-1);
        }),
      );
    };

    return orRemove(adapter, parts, () => {
      const content = createScope(() => {
        provide(SuspenseContext, wait);
        provide(OnShow, () => isPlaced() && isOuterOnShow());
        return render(adapter, childrenOf(props), parent, end);
      });
      parts[0] = content;
      parts[1] = render(adapter, () => isWaiting() && props.fallback, parent, end);
      effect(() => {
        const show = !isWaiting();
        if (show === isPlaced.peek()) return;
        const next = firstNode(parts[1] as Part<N>) as N;
        eachNode(content, (node) => (show ? adapter.insertBefore(node, next) : adapter.append(aside, node)));
        parts[0] = show ? content : [];
        isPlaced.set(show);
      });
    });
  });
}
