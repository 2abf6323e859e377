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

/** Snapshots that the throttle has not let into their entry yet, which may be left before it does. */
const unwritten = /* @__PURE__ */ new Map<string, string>();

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
  const idOf = (key: string): string => `snapshot:${key}:${name}`;
  let [shownKey, text, seenMoves] = ['', '', -1];

  const inState = (): Record<string, string> => (history.state() as Kept)?.haversackSnapshots ?? {};
  // Browsers limit how often a page may write its history.
  const throttle = createThrottle(() => {
    if (entry() !== shownKey) return;
    if (getOwn(inState(), name) !== text)
      history.write('replace', history.url(), {
        ...(history.state() as object),
        haversackSnapshots: { ...inState(), [name]: text },
      });
    if (getOwn(inState(), name) === text) unwritten.delete(idOf(shownKey));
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
    const key = entry();
    const id = idOf(key);
    // An entry that URL state has added starts with a copy of the last one's state, which is not to be put back.
    const stored =
      moves() === seenMoves || key === shownKey
        ? undefined
        : untrack(() => (storage === 'session' ? recall(id) : (unwritten.get(id) ?? getOwn(inState(), name))));
    [shownKey, seenMoves] = [key, moves()];
    if (stored) untrack(() => restore(stored));
    // Each in a list, so that `undefined` is kept too.
    text = JSON.stringify(encode(Object.fromEntries(named.map(([each, value]) => [each, [value()]]))));
    if (storage === 'session') return keep(id, text);
    unwritten.set(id, text);
    untrack(() => throttle.request(0));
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
