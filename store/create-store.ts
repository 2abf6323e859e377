import {
  batch,
  computed,
  effect,
  getOwner,
  HaversackError,
  onCleanup,
  runWithOwner,
  type Signal,
  signal,
} from '../runtime/index';
import { getOwn, setOwn } from '../runtime/internal';
import type { ActionListener, StateSignals, Store, StoreMethods, StoreOptions } from './types';

type Action = (...args: unknown[]) => unknown;

/** Builds a store under the current owner, which `dispose` ends. */
export function createStore<S extends object, G, A, Id extends string>(
  id: Id,
  { state, getters, actions }: StoreOptions<S, G, A, Id>,
  dispose: () => void,
  actionListeners: readonly ActionListener[],
): Store<S, G, A, Id> {
  const owner = getOwner();
  // Under the store's owner, reads subscribe no caller, and other stores are found in this one's realm.
  const act = <T>(fn: () => T): T => batch(() => runWithOwner(owner, fn));
  const fields = Object.entries(state()).map(([key, value]): [string, Signal<unknown>] => [key, signal(value)]);
  const signals = Object.fromEntries(fields);
  const $snapshot = (): S => Object.fromEntries(fields.map(([key, field]) => [key, field()])) as S;

  const store: StoreMethods<S, Id> & Record<string, unknown> = {
    $id: id,
    $snapshot,
    $dispose: dispose,
    $patch: (partial) =>
      batch(() => {
        for (const [key, value] of Object.entries(partial)) getOwn(signals, key)?.set(value);
      }),
    $reset: () => act(() => store.$patch(state())),
    $subscribe(listener) {
      const caller = getOwner();
      let started = false;
      const notify = (): void => {
        const snapshot = $snapshot();
        if (started) runWithOwner(caller ?? owner, () => listener(snapshot));
        started = true;
      };
      const stop = runWithOwner(owner, () => effect(notify));
      onCleanup(stop);
      return stop;
    },
  };

  const add = (name: string, member: unknown): void => {
    if (Object.hasOwn(store, name)) {
      throw new HaversackError('store/duplicate-name', `Store "${id}" has two members named "${name}". Rename one.`);
    }
    setOwn(store, name, member);
  };
  for (const [name, field] of fields) add(name, field);
  for (const [name, getter] of Object.entries<(state: StateSignals<S>) => unknown>(getters ?? {})) {
    add(
      name,
      computed(() => getter.call(store, signals as StateSignals<S>)),
    );
  }
  for (const [name, action] of Object.entries((actions ?? {}) as Record<string, Action>)) {
    add(name, (...args: unknown[]) =>
      act(() => {
        const endings = actionListeners.map((listener) => listener(name, args));
        try {
          return action.apply(store, args);
        } finally {
          for (const end of endings) if (typeof end === 'function') end();
        }
      }),
    );
  }
  return store as Store<S, G, A, Id>;
}
