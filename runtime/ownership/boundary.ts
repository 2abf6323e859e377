import { isThenable } from '../data/objects';
import { within } from '../signals/evaluate';
import type { Scope } from '../signals/nodes';
import { batch, withWritesAllowed } from '../signals/scheduler';
import { addCleanup, BOUNDARY, type Boundary, createChild, dispose, owningScope, report } from '../signals/scope';

/**
 * Runs `fn` inside an error boundary. `onError` receives what `fn` throws, and whatever an effect or a cleanup made
 * under it throws later, also from an async effect after an `await`. An error from `onError` itself goes to the next boundary.
 * @returns what `fn` returned, or `undefined` if it threw
 * @example catchError(() => effect(draw), (error) => failure.set(error));
 */
export function catchError<T>(fn: () => T, onError: (error: unknown) => void): T | undefined {
  const outer = owningScope();
  const scope = createChild(outer, 0);
  const boundary: Boundary = (outcome, effect) => {
    if (effect) return catchRejection(outcome, effect);
    try {
      withWritesAllowed(() => within(outer, () => onError(outcome)));
    } catch (next) {
      report(outer, next);
    }
  };
  scope.context = new Map([[BOUNDARY, boundary]]);
  try {
    return within(scope, fn);
  } catch (error) {
    batch(() => {
      dispose(scope);
      boundary(error);
    });
  }
}

function catchRejection(returned: unknown, effect: Scope): void {
  if (!isThenable(returned)) return;
  let isCurrent = true;
  addCleanup(effect, () => {
    isCurrent = false;
  });
  returned.then(undefined, (error: unknown) => {
    if (isCurrent) batch(() => report(effect, error));
    // A run that is over says nothing about what is shown now, and being aborted is how it should end.
    else if ((error as Error | undefined)?.name !== 'AbortError') throw error;
  });
}
