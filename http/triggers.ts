import { effect, onCleanup } from '../runtime/index';
import { isStale, type Source } from './source';

function isHidden(): boolean {
  return globalThis.document?.visibilityState === 'hidden';
}

/** Loads a stale value again when the window is focused or its tab is shown. */
export function refetchOnFocus<T>(source: Source<T>, enabled: () => boolean, staleTime?: number): void {
  if (typeof document === 'undefined') return;
  const check = (): void => {
    const state = source.state();
    if (enabled() && !isHidden() && !state.loading && isStale(state, staleTime)) source.load();
  };
  window.addEventListener('focus', check);
  document.addEventListener('visibilitychange', check);
  onCleanup(() => {
    window.removeEventListener('focus', check);
    document.removeEventListener('visibilitychange', check);
  });
}

/** Counts from each answer, so a slow server is never interrupted and the users of one key poll as one. */
export function refetchOnInterval<T>(source: Source<T>, enabled: () => boolean, intervalMs: number): void {
  effect(() => {
    if (!enabled() || source.state().loading) return;
    const timer = setInterval(() => isHidden() || source.load(), intervalMs);
    return () => clearInterval(timer);
  });
}
