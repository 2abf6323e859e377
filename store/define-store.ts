import { createScope, onCleanup, runWithOwner } from '../runtime/index';
import { createStore } from './create-store';
import { persist } from './persist';
import { currentRegistry } from './registry';
import type { ActionListener, Store, StoreMethods, StoreOptions } from './types';

/**
 * Describes a named group of signals, and returns the function that gives it. The store is made on first use, and
 * there is one for each `id`.
 * @example
 * const useCart = defineStore('cart', {
 *   state: () => ({ items: [] as string[] }),
 *   getters: { count: (state) => state.items().length },
 *   actions: { add(item: string) { this.items.update((items) => [...items, item]); } },
 * });
 */
export function defineStore<Id extends string, S extends object, G = unknown, A = unknown>(
  id: Id,
  options: StoreOptions<S, G, A, Id>,
): () => Store<S, G, A, Id> {
  return () => {
    const { owner, stores } = currentRegistry();
    const build = (dispose: () => void): Store<S, G, A, Id> => {
      const listeners: ActionListener[] = [];
      const store = createStore(id, options, dispose, listeners);
      stores.set(id, store);
      onCleanup(() => stores.delete(id));
      if (options.persist) persist(store, options.persist === true ? {} : options.persist);
      for (const plugin of options.plugins ?? []) {
        plugin(store as StoreMethods<Record<string, unknown>>, {
          onAction: (listener) => void listeners.push(listener),
        });
      }
      return store;
    };
    return (stores.get(id) as Store<S, G, A, Id> | undefined) ?? runWithOwner(owner, () => createScope(build));
  };
}
