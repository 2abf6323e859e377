import { batch, effect, onCleanup, onMount, type Signal, signal, untrack } from '../../runtime/index';
import { decode, encode, getOwn } from '../../runtime/internal';
import { createThrottle } from '../query/throttle';
import { currentUrlState } from '../query/url-state';
import { ensureStamp, keep, recall } from './entries';

export interface SnapshotOptions {
  /** Tells this set from others on the page. By default, the names of its signals. */
  key?: string;
  /** `'session'` (the default) is `sessionStorage`; `'history'` is the entry's `history.state`. */
  storage?: 'session' | 'history';
}

type Kept = { haversackSnapshots?: Record<string, string> } | null;

/**
 * Keeps signals' values with the present history entry, and puts them back when the person returns to it. Signals
 * named `scrollX` and `scrollY` also follow and restore the page's scroll position.
 * @example enableSnapshots({ search, openRows });
 */
export function enableSnapshots<T>(signals: { [K in keyof T]: Signal<T[K]> }, options: SnapshotOptions = {}): void {
  const named = Object.entries<Signal<unknown>>(signals as Record<string, Signal<unknown>>);
  const { key: name = named.map(([each]) => each).join(), storage = 'session' } = options;
  const history = currentUrlState().history();
  const { scrollX: x, scrollY: y } = Object.fromEntries(named) as Record<string, Signal<number> | undefined>;
  const entry = (): string => ensureStamp(history, 0).key;
  const moves = signal(0);
  let [shownKey, text] = ['', ''];

  const inState = (): Record<string, string> => (history.state() as Kept)?.haversackSnapshots ?? {};
  // Browsers limit how often a page may write its history.
  const throttle = createThrottle(() => {
    if (entry() !== shownKey || getOwn(inState(), name) === text) return;
    history.write('replace', history.url(), {
      ...(history.state() as object),
      haversackSnapshots: { ...inState(), [name]: text },
    });
  });

  function restore(stored: string): void {
    try {
      const values = decode(JSON.parse(stored)) as Record<string, unknown>;
      batch(() => {
        for (const [each, value] of named) if (Object.hasOwn(values, each)) value.set((values[each] as unknown[])[0]);
      });
    } catch {
      // Something else wrote over it. The signals keep their own values.
    }
    const [left, top] = [x?.peek(), y?.peek()];
    if (x || y) onMount(() => globalThis.scrollTo?.({ left, top }));
  }

  effect(() => {
    moves();
    const key = entry();
    const stored =
      key === shownKey
        ? undefined
        : untrack(() => (storage === 'session' ? recall(`snapshot:${key}:${name}`) : getOwn(inState(), name)));
    shownKey = key;
    if (stored) untrack(() => restore(stored));
    // Each in a list, so that `undefined` is kept too.
    text = JSON.stringify(encode(Object.fromEntries(named.map(([each, value]) => [each, [value()]]))));
    if (storage === 'session') keep(`snapshot:${key}:${name}`, text);
    else untrack(() => throttle.request(0));
  });

  const follow = (): void =>
    batch(() => {
      x?.set(scrollX);
      y?.set(scrollY);
    });
  if (x || y) globalThis.addEventListener?.('scroll', follow);
  const stopListening = history.listen(() => moves.update((count) => count + 1));
  onCleanup(() => {
    stopListening();
    throttle.cancel();
    globalThis.removeEventListener?.('scroll', follow);
  });
}
