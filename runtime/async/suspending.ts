import { type Context, inject } from '../ownership/context';
import { untrack } from '../signals/evaluate';
import type { ReadonlySignal } from '../signals/types';
import type { TaskState } from './task';

/** How the nearest `Suspense` is told of something to wait for. */
export const SuspenseContext: Context<((isWaiting: () => boolean) => void) | undefined> = { fallback: [undefined] };

/** Holds the nearest `Suspense` on its fallback until `isWaiting` is first false, or the current owner ends. */
export function suspend(isWaiting: () => boolean): void {
  inject(SuspenseContext)?.(isWaiting);
}

/**
 * Makes a resource's first load hold the `Suspense` that it is made under, and each that it is read under. Later
 * loads do not, or a search box would vanish at each key that starts one.
 */
export function suspending<T>(value: ReadonlySignal<T>, state: () => TaskState<unknown>): ReadonlySignal<T> {
  let landed = false;
  const isWaiting = (): boolean => {
    const { loading, result, failure } = state();
    landed ||= Boolean(result ?? failure);
    return !landed && Boolean(loading);
  };
  suspend(isWaiting);
  const read = (): T => {
    if (!landed && untrack(isWaiting)) suspend(isWaiting);
    return value();
  };
  read.peek = value.peek.bind(value);
  return read;
}
