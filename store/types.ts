import type { ReadonlySignal, Signal } from '../runtime/index';
import type { PersistOptions } from './persist';

export type StateSignals<S> = { readonly [K in keyof S]-?: Signal<S[K]> };

type GetterSignals<G> = {
  readonly [K in keyof G]: G[K] extends (...args: never[]) => infer R ? ReadonlySignal<R> : never;
};

/** What every store has. */
export interface StoreMethods<S, Id extends string = string> {
  readonly $id: Id;
  /** Replaces the given fields in one batch. */
  $patch(partial: Partial<S>): void;
  /** Returns every field to a fresh result of `state()`, in one batch. */
  $reset(): void;
  /** The fields' values as a plain object. The copy is shallow. */
  $snapshot(): S;
  /** Calls `listener` once after each batch that changes the state, until stopped or the caller's owner ends. */
  $subscribe(listener: (state: S) => void): () => void;
  /** Ends the store's subscriptions, effects and persistence. The next use makes a new store. */
  $dispose(): void;
}

/** A signal for each field, a computed for each getter, and the actions. */
export type Store<S, G = unknown, A = unknown, Id extends string = string> = StateSignals<S> &
  GetterSignals<G> &
  Readonly<A> &
  StoreMethods<S, Id>;

/** Hears of an action before it runs. A function that it returns is called when the action returns or throws. */
export type ActionListener = (name: string, args: unknown[]) => unknown;

export interface PluginContext {
  onAction(listener: ActionListener): void;
}

/** Runs once for each store made, after its state is restored. Its effects and cleanups end with the store. */
export type StorePlugin = (store: StoreMethods<Record<string, unknown>>, context: PluginContext) => void;

export interface StoreOptions<S, G = unknown, A = unknown, Id extends string = string> {
  /** Makes the initial values. */
  state: () => S;
  /** Derived values. Each gets the state's signals, and the other getters through `this`. */
  getters?: G & Record<string, (state: StateSignals<S>) => unknown> & ThisType<StateSignals<S> & GetterSignals<G>>;
  /** Methods whose `this` is the store. Up to its first `await`, each is one batch and subscribes no caller. */
  actions?: A & ThisType<Store<S, G, A, Id>>;
  /** Keeps the state in `localStorage`, or as the options say. */
  persist?: boolean | PersistOptions<NoInfer<S>>;
  /** Run in order when the store is made. */
  plugins?: readonly StorePlugin[];
}
