import { DEFERRED, type Scope, WATCHED } from './nodes';
import { enter, leave, run } from './scheduler';
import { boundaryOf, createChild, dispose, owningScope, report } from './scope';

export interface EffectOptions {
  /** `'microtask'` gathers unbatched writes into one rerun. The first run is always immediate. */
  flush?: 'sync' | 'microtask';
}

/**
 * Runs `fn` now, and again whenever something that it read changes. A function that `fn` returns is called before
 * the next run and on disposal. Returns the disposer; the effect also ends with its owner.
 * @example const stop = effect(() => { document.title = title(); });
 */
export function effect(fn: () => unknown, options?: EffectOptions): () => void {
  const node = createChild(owningScope(), options?.flush === 'microtask' ? WATCHED | DEFERRED : WATCHED, fn);
  const outer = enter();
  try {
    run(node);
  } catch (error) {
    if (!boundaryOf(node)) {
      // The caller gets no disposer, so nothing may be left running.
      dispose(node);
      throw error;
    }
    report(node, error);
  } finally {
    leave(outer);
  }
  return end.bind(node);
}

/** Disposes a scope as one batch, so that its cleanups' writes wake nothing that is about to go. */
export function end(this: Scope): void {
  const outer = enter();
  dispose(this);
  leave(outer);
}
