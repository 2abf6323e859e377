import { useContext, useMemo, useSyncExternalStore } from 'react';
import { runWithOwner } from '../ownership/owner';
import { computed } from '../signals/computed';
import { effect } from '../signals/effect';
import { ownerOf, ServiceContext } from './context';
import { duringRender, notifyReact } from './rendering';

export interface SubscribeOptions<T> {
  /** The value on the server and while React hydrates, for what only the browser knows, such as stored state. */
  serverValue?: T;
}

/**
 * Reads a signal, or any function of signals, and renders the component again when the result changes.
 * @example const total = useSubscribe(() => cart.items().length);
 */
export function useSubscribe<T>(source: () => T, options?: SubscribeOptions<NoInfer<T>>): T {
  const service = useContext(ServiceContext);
  const store = useMemo(() => {
    // A signal that announces a change in place gives the same value, which React would take for no change.
    const value = 'peek' in source ? source : runWithOwner(ownerOf(service), () => computed(() => source()));
    const boxed = computed((): [T] => [value()]);
    return {
      read: () => duringRender(() => boxed.peek()),
      subscribe: (notify: () => void) =>
        runWithOwner(undefined, () =>
          effect(() => {
            try {
              boxed();
            } catch {
              // React reads it again, and throws the error to its own boundary.
            }
            runWithOwner(undefined, () => notifyReact(notify));
          }),
        ),
    };
  }, [source, service]);
  const onServer: [T] | undefined = options && 'serverValue' in options ? [options.serverValue as T] : undefined;
  return useSyncExternalStore(store.subscribe, store.read, onServer ? () => onServer : store.read)[0];
}
