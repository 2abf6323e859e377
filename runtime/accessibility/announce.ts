import { onCleanup } from '../ownership/owner';

export type Politeness = 'polite' | 'assertive';

/** Screen readers ignore a live region that arrives together with its text. */
const SETTLE_MS = 100;
/** Long enough to be read out. After that, the text would only be met again by someone browsing the page. */
const KEEP_MS = 7000;

/**
 * Returns a function that has screen readers read out a message. The same message twice is read twice. One that is
 * still waiting when the owner ends is read all the same.
 * @example const announce = useAnnounce(); announce('3 airports found');
 */
export function useAnnounce(): (message: string, politeness?: Politeness) => void {
  /** What each running timer would do, should the owner end first. */
  const timers = new Map<ReturnType<typeof setTimeout>, (() => void) | undefined>();
  let hasEnded = false;
  const later = (delayMs: number, task: () => void, atEnd?: () => void): void => {
    const timer = setTimeout(() => timers.delete(timer) && task(), delayMs);
    timers.set(timer, atEnd);
  };
  onCleanup(() => {
    hasEnded = true;
    for (const [timer, atEnd] of timers) {
      clearTimeout(timer);
      atEnd?.();
    }
    timers.clear();
  });

  return function announce(message, politeness = 'polite') {
    if (!globalThis.document?.body) return;
    const region = regionFor(politeness);
    const leaveBehind = (): void => void write(regionFor(politeness), message);
    if (hasEnded) return leaveBehind();
    const speak = (): void => {
      // A dialog has opened or closed meanwhile.
      if (regionFor(politeness) !== region) announce(message, politeness);
      else {
        const line = write(region, message);
        later(KEEP_MS, () => line.remove());
      }
    };
    later(SETTLE_MS, speak, leaveBehind);
  };
}

/** Everything outside a modal dialog is silent, so the dialog that has the focus gets a region of its own. */
function regionFor(politeness: Politeness): HTMLElement {
  const host = document.activeElement?.closest('dialog[open]') ?? document.body;
  let region = [...host.children].find((child) => child.matches(`[data-hv-announcer=${politeness}]`)) as HTMLElement;
  if (!region) {
    region = host.appendChild(document.createElement('div'));
    region.dataset.hvAnnouncer = politeness;
    region.setAttribute('aria-live', politeness);
    region.style.cssText = 'position:fixed;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)';
  }
  return region;
}

/** Adds a message as a new node. Those whose owners ended before they could take them out go now. */
function write(region: HTMLElement, message: string): HTMLElement {
  const now = Date.now();
  while (Number((region.firstChild as HTMLElement | null)?.dataset.until) < now || region.children.length > 20) {
    region.firstChild?.remove();
  }
  const line = document.createElement('p');
  line.dataset.until = String(now + KEEP_MS);
  line.textContent = message;
  return region.appendChild(line);
}
