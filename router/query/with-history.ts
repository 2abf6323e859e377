import { createRealm } from '../../runtime/internal';
import type { History } from '../history';
import { currentUrlState } from './url-state';

/**
 * Runs `fn` with URL state of its own, kept in `history`, and stores and resources of its own too. All end with
 * `dispose` or with the current owner.
 * @example const page = withHistory(createMemoryHistory('/?page=2'), () => useQueryState('page', 1));
 */
export function withHistory<T>(history: History, fn: (dispose: () => void) => T): T {
  return createRealm((dispose) => {
    currentUrlState().use(history);
    return fn(dispose);
  });
}
