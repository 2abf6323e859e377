import { onCleanup, type ReadonlySignal, signal } from '../../runtime/index';
import type { History } from '../history';
import { ensureStamp, type Stamp, stamped } from './entries';

export interface Trail {
  /** The address on the screen. After Back, the history's own is ahead of it until the new view is ready. */
  url: ReadonlySignal<URL>;
  /** The key of the entry on the screen. */
  key(): string;
  /** The history as URL state and snapshots see it: at the entry on the screen. */
  shown: History;
  /** Whether the history has moved to an entry that is not on the screen yet. */
  isAhead(): boolean;
  /** Writes the history, and takes its entry as the one on the screen. Call it in the batch that changes the view. */
  arrive(url: URL, mode: 'push' | 'replace'): void;
  /** Takes the history back to the entry on the screen. Resolves to a function that makes the move again. */
  retreat(): Promise<() => void>;
}

export interface TrailEvents {
  /** The person went back or forward. `isAllowed` is set if they have already confirmed this move. */
  onMove(url: URL, isAllowed: boolean): void;
  /** URL state changed the query. */
  onQuery(url: URL): void;
  /** The entry with this key is about to be left for a new one with another query. */
  onLeave(key: string): void;
}

/** Keeps track of which history entry is on the screen, and of how far from it the history has moved. */
export function createTrail(history: History, events: TrailEvents): Trail {
  let stamp: Stamp = ensureStamp(history, 0);
  let actual = stamp.index;
  let [onReturn, allowed]: [(() => void)?, number?] = [];
  const url = signal(history.url(), { equals: (a, b) => a.href === b.href });
  const state = signal(history.state());
  const listeners = new Set<() => void>();
  const isAhead = (): boolean => actual !== stamp.index;

  function write(mode: 'push' | 'replace', next: URL, nextState: unknown): void {
    history.write(mode, next, nextState);
    adopt(next);
  }

  function adopt(next: URL): void {
    stamp = ensureStamp(history, actual);
    actual = stamp.index;
    url.set(next);
    state.set(history.state());
  }

  onCleanup(
    history.listen(() => {
      actual = ensureStamp(history, actual + 1).index;
      const [returned, isAllowed] = [isAhead() ? undefined : onReturn, allowed === actual];
      onReturn = allowed = undefined;
      if (returned) returned();
      else events.onMove(history.url(), isAllowed);
    }),
  );

  return {
    url,
    isAhead,
    key: () => stamp.key,
    shown: {
      ...history,
      url: () => new URL(url.peek()),
      state,
      write(mode, next, nextState) {
        // The entry that this was meant for has been left.
        if (isAhead()) return url.set(next);
        const isNew = next.href !== url.peek().href;
        if (mode === 'push') events.onLeave(stamp.key);
        write(mode, next, mode === 'push' ? stamped(nextState, actual + 1) : nextState);
        if (isNew) events.onQuery(next);
      },
      listen(listener) {
        listeners.add(listener);
        return () => listeners.delete(listener);
      },
    },
    arrive(next, mode) {
      const isSamePage = next.pathname === history.url().pathname;
      if (mode === 'push') write(mode, next, stamped(null, actual + 1));
      else if (next.href === history.url().href) adopt(next);
      else write('replace', next, isSamePage ? history.state() : stamped(null, actual));
      for (const listener of listeners) listener();
    },
    retreat: () =>
      new Promise((resolve) => {
        const target = actual;
        const again = (): void => {
          allowed = target;
          // A browser takes a move of 0 for a reload.
          if (target !== actual) history.go(target - actual);
        };
        if (!isAhead()) return resolve(() => events.onMove(history.url(), true));
        onReturn = () => {
          // URL state may have changed the query while the history was elsewhere.
          if (url.peek().href !== history.url().href) write('replace', url.peek(), history.state());
          resolve(again);
        };
        history.go(stamp.index - actual);
      }),
  };
}
