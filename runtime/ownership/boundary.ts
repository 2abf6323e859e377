import { within } from '../signals/evaluate';
import { batch, withWritesAllowed } from '../signals/scheduler';
import { BOUNDARY, createChild, dispose, owningScope, report } from '../signals/scope';

/**
 * Runs `fn` inside an error boundary. `onError` receives what `fn` throws, and whatever an effect or a cleanup made
 * under it throws later. An error from `onError` itself goes to the next boundary.
 * @returns what `fn` returned, or `undefined` if it threw
 * @example catchError(() => effect(draw), (error) => failure.set(error));
 */
export function catchError<T>(fn: () => T, onError: (error: unknown) => void): T | undefined {
  const outer = owningScope();
  const scope = createChild(outer, 0);
  const boundary = (error: unknown): void => {
    try {
      withWritesAllowed(() => within(outer, () => onError(error)));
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
