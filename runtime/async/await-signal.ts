import { toValue } from '../signals/live';
import { resource } from './resource';

/** A promise's state. Each field is live, as a signal's value is. */
export interface AwaitedSignal<T> {
  readonly loading: boolean;
  readonly value: T | undefined;
  readonly error: unknown;
  /** Calls the function again. A plain promise can only give the same answer. */
  refresh(): void;
}

/**
 * Follows a promise, or the promises of a function. It is a `resource` with fields in place of calls.
 * @example const user = awaitSignal(() => api.get('/me')); effect(() => console.log(user.value));
 */
export function awaitSignal<T>(source: PromiseLike<T> | (() => PromiseLike<T>)): AwaitedSignal<T> {
  const value = resource<T>(() => toValue(source));
  return {
    get loading() {
      return value.loading();
    },
    get value() {
      return value();
    },
    get error() {
      return value.error();
    },
    refresh: value.refetch,
  };
}
