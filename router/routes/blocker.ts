import { effect, type Live, onCleanup, toValue } from '../../runtime/index';
import { type Blocker, routerSlot } from './core';

export interface BlockerOptions {
  /** Asks the person, and gives true to leave. By default, the browser's dialog with `message`. */
  confirm?(to: URL): boolean | Promise<boolean>;
  message?: string;
  /** Also asks when a link, Back or Forward changes only the query. */
  query?: boolean;
}

/**
 * Asks before the page is left while `when` is true: by a link, `navigate`, Back, Forward, a reload or closing the tab.
 * It ends with the current owner.
 * @example useBlocker(form.dirty);
 */
export function useBlocker(when: Live<unknown>, options: BlockerOptions = {}): void {
  const { message = 'You have unsaved changes. Leave this page?' } = options;
  const blocker: Blocker = {
    applies: (from, to) =>
      Boolean(toValue(when)) &&
      (from.pathname !== to.pathname || (options.query === true && from.search !== to.search)),
    confirm: options.confirm ?? (() => globalThis.confirm?.(message) ?? false),
  };
  const blockers = routerSlot().core?.blockers.add(blocker);
  onCleanup(() => blockers?.delete(blocker));

  const warn = (event: Event): void => event.preventDefault();
  // Only while it is needed, since a page that listens for this is kept out of some browsers' caches.
  effect(() => {
    if (!toValue(when)) return;
    globalThis.addEventListener?.('beforeunload', warn);
    return () => globalThis.removeEventListener?.('beforeunload', warn);
  });
}
