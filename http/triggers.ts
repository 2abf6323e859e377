import { effect, onCleanup } from '../runtime/index';
import { isStale, type Source } from './source';

function isHidden(): boolean {
  return globalThis.document?.visibilityState === 'hidden';
}

/** Loads a stale value again when the window is focused, its tab is shown, or the network returns. */
export function refetchOn<T>(
  event: 'focus' | 'visibilitychange' | 'online',
  source: Source<T>,
  enabled: () => boolean,
  staleTime?: number,
): void {
  if (typeof document === 'undefined') return;
  const target = event === 'visibilitychange' ? document : window;
  const check = (): void => {
    const state = source.state();
    if (enabled() && (event === 'online' || !isHidden()) && !state.loading && isStale(state, staleTime)) source.load();
  };
  target.addEventListener(event, check);
  onCleanup(() => target.removeEventListener(event, check));
}

/** Counts from each answer, so a slow server is never interrupted and the users of one key poll as one. */
export function refetchOnInterval<T>(source: Source<T>, enabled: () => boolean, intervalMs: number): void {
  effect(() => {
    if (!enabled() || source.state().loading) return;
    const timer = setInterval(() => isHidden() || source.load(), intervalMs);
    return () => clearInterval(timer);
  });
}
