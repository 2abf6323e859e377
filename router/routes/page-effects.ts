// What a browser does on a page load, and so what the router must do in its place.
import { onCleanup, useAnnounce } from '../../runtime/index';
import { keep, recall } from './entries';
import { split } from './match';
import type { RouterOptions } from './types';

/** How many frames a scroll position waits for content that is still arriving. */
const RESTORE_FRAMES = 90;

export interface Arrival {
  key: string;
  hash: string;
  /** Whether the entry was visited before: by Back, Forward or a reload. */
  isReturn: boolean;
  /** Whether the path changed, and this is not the first. */
  isNewPage: boolean;
  scroll: boolean;
}

export interface PageEffects {
  /** Call it before the view changes, with the key of the entry being left. Call the result once the new one shows. */
  leave(key: string | undefined): (arrival: Arrival) => void;
}

export function createPageEffects(options: RouterOptions, currentKey: () => string | undefined): PageEffects {
  const before = history.scrollRestoration;
  const save = (key = currentKey()): void => keep(`scroll:${key}`, `${scrollX},${scrollY}`);
  const onHide = (): void => save();
  const announce = useAnnounce();
  let frame = 0;
  history.scrollRestoration = 'manual';
  addEventListener('pagehide', onHide);
  onCleanup(() => {
    history.scrollRestoration = before;
    removeEventListener('pagehide', onHide);
    cancelAnimationFrame(frame);
  });

  function restore(left: number, top: number, frames: number): void {
    scrollTo({ left, top, behavior: 'instant' });
    const reached = scrollY;
    // It gives up if the person scrolls meanwhile.
    if (Math.abs(reached - top) > 1 && frames > 0)
      frame = requestAnimationFrame(() => scrollY === reached && restore(left, top, frames - 1));
  }

  return {
    leave(leaving) {
      if (leaving) save(leaving);
      cancelAnimationFrame(frame);
      const focused = document.activeElement;
      return ({ key, hash, isReturn, isNewPage, scroll }) => {
        const { announceRouteChanges = true, formatRouteAnnouncement = String } = options;
        if (isNewPage && announceRouteChanges) announce(formatRouteAnnouncement(document.title || location.pathname));
        if (!scroll) return;
        const target = hash ? document.getElementById(split(hash.slice(1)).join('/')) : null;
        // A view that has put the focus somewhere knows best.
        if (isNewPage && [focused, document.body].includes(document.activeElement)) focusStart(target);
        const [left, top] = ((isReturn && recall(`scroll:${key}`)) || '').split(',').map(Number);
        if (top !== undefined) restore(left as number, top, RESTORE_FRAMES);
        else if (target) target.scrollIntoView();
        else if (isNewPage) restore(0, 0, 0);
      };
    },
  };
}

function focusStart(target: HTMLElement | null): void {
  const start =
    target ??
    ['[autofocus]', 'main h1', 'h1', 'main', 'body']
      .map((selector) => document.querySelector<HTMLElement>(selector))
      .find(Boolean);
  if (start && start.tabIndex < 0) start.tabIndex = -1;
  start?.focus({ preventScroll: true });
}
