import { isThenable } from '../data/objects';
import { toValue } from '../signals/live';
import type { Live } from '../signals/types';
import { type AsyncValue, resource } from './resource';

/** A promise's state. Each field is live, as a signal's value is. */
export interface AwaitedSignal<T> {
  readonly loading: boolean;
  readonly value: T | undefined;
  /** What the promise rejected with, which by convention is an `Error`. */
  readonly error: Error | undefined;
  /** Calls the function again. A plain promise can only give the same answer. */
  refresh(): void;
}

/**
 * Follows a promise, or the promises of a function. It is a `resource` with fields in place of calls.
 * @example const user = awaitSignal(() => api.get('/me')); effect(() => console.log(user.value));
 */
export function awaitSignal<T>(source: PromiseLike<T> | (() => PromiseLike<T>)): AwaitedSignal<T> {
  const value = followPromise<T>(source);
  return {
    get loading() {
      return value.loading();
    },
    get value() {
      return value();
    },
    get error() {
      return value.error() as Error | undefined;
    },
    refresh: value.refetch,
  };
}

export function followPromise<T>(source: Live<T | PromiseLike<T>>): AsyncValue<T> {
  // A server's render waits for nothing, and a rejection that nobody hears would end its process.
  if (isThenable(source)) source.then(undefined, () => {});
  return resource<T>(() => toValue(source));
}
