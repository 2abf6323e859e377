import { catchError } from '../ownership/boundary';
import { isClientOnlyAbort } from '../ownership/server';
import { signal } from '../signals/signal';
import { Block, type View } from './description';
import { jsx } from './jsx';
import { childrenOf } from './lazy-props';
import { render } from './render';

export interface ErrorBoundaryProps {
  /** `retry` makes the children anew. */
  fallback: (error: unknown, retry: () => void) => View;
  children?: View;
}

/**
 * Shows `fallback` in place of its children once they throw, as they are made, in a later effect or in async work.
 * @example <ErrorBoundary fallback={(error, retry) => <button onClick={retry}>Try again</button>}><Chart /></ErrorBoundary>
 */
export function ErrorBoundary(props: ErrorBoundaryProps): View {
  const failure = signal<{ error: unknown } | undefined>(undefined);
  const keepFirst = (error: unknown): void => {
    if (isClientOnlyAbort(error)) throw error;
    failure.update((first) => first ?? { error });
  };
  const guarded = new Block(
    (adapter, parent, before) => catchError(() => render(adapter, childrenOf(props), parent, before), keepFirst) ?? [],
  );
  return () => {
    const failed = failure();
    return failed ? jsx(() => props.fallback(failed.error, () => failure.set(undefined)), {}) : guarded;
  };
}
