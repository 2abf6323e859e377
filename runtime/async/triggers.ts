import { HaversackError } from '../error';
import { onCleanup } from '../ownership/owner';
import { effect } from '../signals/effect';

/** When a deferred component starts to load. */
export type DeferTrigger =
  | 'viewport'
  | 'interaction'
  | 'idle'
  | 'hover'
  | { type: 'viewport'; rootMargin?: string; threshold?: number }
  | { type: 'interaction'; events?: readonly string[] }
  | { type: 'idle' }
  | { type: 'timer'; delay: number }
  | { type: 'custom'; when: () => boolean };

export type Trigger = Exclude<DeferTrigger, string>;

/** The DOM events behind the two names that are not one, or that would not be heard from a child. */
const EVENTS = /* @__PURE__ */ new Map([
  ['hover', ['pointerenter', 'mouseenter', 'mouseover']],
  ['focus', ['focus', 'focusin']],
]);

/** A page that is never idle still gets its content. */
const IDLE_TIMEOUT_MS = 2000;

export function toTrigger(given: DeferTrigger): Trigger {
  const trigger = (
    given === 'hover' ? { type: 'interaction', events: [given] } : typeof given === 'string' ? { type: given } : given
  ) as Trigger;
  const isKnown =
    trigger.type === 'timer'
      ? trigger.delay >= 0
      : trigger.type === 'custom'
        ? typeof trigger.when === 'function'
        : /^(viewport|interaction|idle)$/.test(trigger.type);
  if (isKnown) return trigger;
  throw new HaversackError(
    'defer/bad-trigger',
    `Cannot defer on ${JSON.stringify(given)}. Use viewport, interaction, hover, idle, a timer with a delay or custom with when.`,
  );
}

/** The events that an interaction trigger listens for on its placeholder. Other triggers have none. */
export function eventsOf(trigger: Trigger): string[] {
  if (trigger.type !== 'interaction') return [];
  return (trigger.events ?? ['click', 'hover', 'focus']).flatMap((name) => EVENTS.get(name) ?? name);
}

// Each of these stops with the current owner.

export function whenTrue(condition: () => boolean, fire: () => void): void {
  effect(() => void (condition() && fire()));
}

export function whenPassed(delayMs: number, fire: () => void): void {
  const timer = setTimeout(fire, delayMs);
  onCleanup(() => clearTimeout(timer));
}

export function whenIdle(fire: () => void): void {
  if (typeof requestIdleCallback !== 'function') {
    whenPassed(1, fire);
    return;
  }
  const request = requestIdleCallback(fire, { timeout: IDLE_TIMEOUT_MS });
  onCleanup(() => cancelIdleCallback(request));
}

export function whenVisible(element: unknown, options: IntersectionObserverInit, fire: () => void): void {
  // Where nothing can be watched, loading at once is better than never.
  if (typeof IntersectionObserver !== 'function' || !(element instanceof Element)) {
    fire();
    return;
  }
  const observer = new IntersectionObserver((entries) => {
    if (entries.some((entry) => entry.isIntersecting)) fire();
  }, options);
  observer.observe(element);
  onCleanup(() => observer.disconnect());
}
