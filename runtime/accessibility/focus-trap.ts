import { onMount } from '../ownership/on-mount';
import { onCleanup } from '../ownership/owner';
import { effect } from '../signals/effect';
import { signal } from '../signals/signal';
import type { ReadonlySignal } from '../signals/types';
import { confine, type Enclosure } from './confinement';

export interface FocusTrapOptions {
  /** What gets the focus first: a selector inside the trap or an element. With `false`, the focus is not moved. */
  initialFocus?: string | HTMLElement | false;
  /** Whether the focus goes back to where it was when the trap ends. True by default. */
  returnFocus?: boolean;
  /** True by default. */
  escapeDeactivates?: boolean;
  /** Whether clicks outside reach their target. The focus stays inside either way. False by default. */
  allowOutsideClick?: boolean;
  /** Called when an active trap is deactivated, as by Escape. Close the dialog here. */
  onDeactivate?: () => void;
}

export interface FocusTrap {
  /** Give it to the element that holds the focus. */
  readonly ref: (element: HTMLElement | null) => void;
  readonly active: ReadonlySignal<boolean>;
  /** The trap takes hold once it is active and its element is in place, in either order. */
  readonly activate: () => void;
  readonly deactivate: () => void;
}

/**
 * Keeps the keyboard's focus inside an element. Of several active traps, the innermost or else the latest holds it.
 * @example const trap = useFocusTrap({ onDeactivate: close }); trap.activate(); return <div ref={trap.ref}>…</div>;
 */
export function useFocusTrap(options: FocusTrapOptions = {}): FocusTrap {
  const { initialFocus, returnFocus = true, escapeDeactivates = true, allowOutsideClick = false } = options;
  const active = signal(false);
  const element = signal<HTMLElement | null>(null);
  let opener: Element | null | undefined;

  function deactivate(): void {
    if (!active.peek()) return;
    active.set(false);
    options.onDeactivate?.();
  }

  function hold(container: HTMLElement): () => void {
    const focused = document.activeElement;
    // The content may have taken the focus for itself since `activate`.
    if (focused !== document.body && !container.contains(focused)) opener = focused;
    const enclosure: Enclosure = {
      container,
      allowOutsideClick,
      returnTo: returnFocus ? (opener as HTMLElement | undefined) : undefined,
      onEscape: escapeDeactivates ? deactivate : undefined,
    };
    return confine(enclosure, typeof initialFocus === 'string' ? container.querySelector(initialFocus) : initialFocus);
  }

  effect(() => {
    const container = active() && element();
    if (!container) return;
    // An element that is hidden or not yet placed may be shown by another effect of the same change.
    if (container.isConnected && container.checkVisibility?.() !== false) return hold(container);
    onMount(() => hold(container));
  });

  return {
    active,
    deactivate,
    activate() {
      if (active.peek()) return;
      opener = globalThis.document?.activeElement;
      active.set(true);
    },
    ref(node) {
      element.set(node);
      onCleanup(() => {
        if (element.peek() === node) element.set(null);
      });
    },
  };
}
