import { type FocusableElement, tabbable } from 'tabbable';
import { onMount } from '../ownership/on-mount';
import { runWithOwner } from '../ownership/owner';

/** An element that the focus is kept inside. */
export interface Enclosure {
  container: HTMLElement;
  allowOutsideClick: boolean;
  returnTo: FocusableElement | undefined;
  onEscape: (() => void) | undefined;
  lastFocused?: FocusableElement;
  /** Whether the container was given a `tabindex`, for lack of anything else to focus. */
  madeFocusable?: boolean;
}

/** Only the last one holds the focus. */
const stack: Enclosure[] = [];
let stopWatching: (() => void) | undefined;

/** Keeps the focus inside an enclosure until the returned function is called. */
export function confine(enclosure: Enclosure, first: FocusableElement | false | null | undefined): () => void {
  const { container } = enclosure;
  // Children are mounted before their parents, and still count as the later ones.
  const inner = stack.findIndex((other) => container.contains(other.container));
  stack.splice(inner < 0 ? stack.length : inner, 0, enclosure);
  if (stack.at(-1) === enclosure) {
    watchTop();
    if (first) first.focus();
    if (first !== false) keepInside(enclosure);
  }
  return () => {
    const index = stack.indexOf(enclosure);
    stack.splice(index, 1);
    if (enclosure.madeFocusable) container.removeAttribute('tabindex');
    const above = stack[index];
    if (above) {
      // What opened the one above is going away, so that one leads back to where this one did.
      if (!above.returnTo || container.contains(above.returnTo)) above.returnTo &&= enclosure.returnTo;
      return;
    }
    watchTop();
    giveBack(enclosure.returnTo);
    // It may be inert or hidden until another effect of the same change has run.
    const { returnTo } = enclosure;
    if (returnTo && returnTo !== document.activeElement) {
      runWithOwner(undefined, () => onMount(() => document.activeElement === document.body && giveBack(returnTo)));
    }
  };
}

function giveBack(to: FocusableElement | undefined): void {
  to?.focus();
  const top = stack.at(-1);
  if (top) keepInside(top);
}

/** What Tab stops at, in order. */
function stopsOf(container: HTMLElement): FocusableElement[] {
  return tabbable(container, { getShadowRoot: true });
}

function focusEdge(enclosure: Enclosure, last: boolean): void {
  const { container } = enclosure;
  const stop = stopsOf(container).at(last ? -1 : 0);
  if (!stop && !container.hasAttribute('tabindex')) {
    container.tabIndex = -1;
    enclosure.madeFocusable = true;
  }
  (stop ?? container).focus();
}

/** The focused element, as the container's own tree sees it. */
function focusedIn(container: HTMLElement): Element | null {
  const focused = (container.getRootNode() as Document).activeElement;
  return container.contains(focused) && !focused?.matches(':disabled') ? focused : null;
}

function keepInside(enclosure: Enclosure): void {
  const { container, lastFocused } = enclosure;
  if (!focusedIn(container) && lastFocused && container.contains(lastFocused)) lastFocused.focus();
  if (!focusedIn(container)) focusEdge(enclosure, false);
  enclosure.lastFocused = (focusedIn(container) as FocusableElement | null) ?? undefined;
}

function watchTop(): void {
  stopWatching?.();
  const top = stack.at(-1);
  stopWatching = top && watch(top);
}

function watch(enclosure: Enclosure): () => void {
  const { container } = enclosure;
  // Only the browser knows how many stops a date input, a radio group or a frame has. So where Tab may or may not
  // leave the container, it is let through, and this stands just outside to catch it.
  const guard = Object.assign(document.createElement('span'), { tabIndex: 0 });
  guard.style.position = 'fixed';
  let backwards = false;
  const isInside = (event: Event): boolean => event.composedPath().includes(container);
  // A native modal dialog that opens over the trap confines the focus itself.
  const isInModal = (event: Event): boolean => {
    const dialog = (event.target as Element).closest?.('dialog:modal');
    return Boolean(dialog && !dialog.contains(container));
  };

  function onTab(event: KeyboardEvent): void {
    backwards = event.shiftKey;
    const edge = stopsOf(container).at(backwards ? 0 : -1);
    const focused = focusedIn(container);
    const hasInnerStops = focused?.matches(
      'audio, video, input:is([type*=date], [type=time], [type=month], [type=week])',
    );
    if (edge && focused && (focused !== edge || hasInnerStops)) container[backwards ? 'before' : 'after'](guard);
    else {
      event.preventDefault();
      focusEdge(enclosure, backwards);
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.defaultPrevented || event.isComposing || isInModal(event)) return;
    if (event.key === 'Escape') enclosure.onEscape?.();
    else if (event.key === 'Tab') onTab(event);
  }

  function onFocusIn(event: Event): void {
    if (event.target === guard) focusEdge(enclosure, backwards);
    else if (!isInModal(event)) keepInside(enclosure);
    guard.remove();
  }

  function onPress(event: Event): void {
    if (enclosure.allowOutsideClick || !container.isConnected || isInside(event) || isInModal(event)) return;
    // A script's own click, as on a download link, is not a person's way out.
    if ((event.target as Element).matches?.('a[download], input[type=file]') && !event.isTrusted) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  const listeners: [type: string, listener: (event: never) => void, capture: boolean][] = [
    ['keydown', onKeyDown, false],
    ['keyup', () => guard.remove(), true],
    ['focusin', onFocusIn, true],
    ['pointerdown', onPress, true],
    ['mousedown', onPress, true],
    ['click', onPress, true],
  ];
  for (const [type, listener, capture] of listeners)
    document.addEventListener(type, listener as EventListener, capture);
  // Removing, disabling or hiding the focused element drops the focus without an event.
  const observer = new MutationObserver(() => {
    if (!enclosure.lastFocused || !container.isConnected) return;
    if (focusedIn(container)?.checkVisibility?.() === false) focusEdge(enclosure, false);
    else keepInside(enclosure);
  });
  observer.observe(container, {
    subtree: true,
    childList: true,
    attributeFilter: ['disabled', 'hidden', 'style', 'class'],
  });
  return () => {
    for (const [type, listener, capture] of listeners) {
      document.removeEventListener(type, listener as EventListener, capture);
    }
    observer.disconnect();
    guard.remove();
  };
}
