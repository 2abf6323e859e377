import { createScope, onCleanup } from '../ownership/owner';
import { computed } from '../signals/computed';
import { effect } from '../signals/effect';
import { signal } from '../signals/signal';
import type { ReadonlySignal } from '../signals/types';
import { isSameStatus, type ResourceStatus, toStatus } from './status';
import { suspending } from './suspending';
import type { Load, TaskState } from './task';
import { trackTask } from './tracked-task';

/** Calling it gives the value, or `undefined` while it is loading or has failed. */
export interface AsyncValue<T> extends ReadonlySignal<T | undefined> {
  readonly loading: ReadonlySignal<boolean>;
  readonly error: ReadonlySignal<unknown>;
  readonly status: ReadonlySignal<ResourceStatus<T>>;
  refetch(): void;
  /** Aborts the request and stops following. The end of the owner does the same. */
  dispose(): void;
}

/**
 * Loads a value now, and again when something that `load` read before its first `await` changes. A superseded request
 * is aborted, and its answer never lands. For a cache, see `createResource`.
 * @example const health = resource((signal) => fetch('/api/health', { signal }).then((reply) => reply.json()));
 */
export function resource<T>(load: Load<T>): AsyncValue<T> {
  return createScope((dispose) => {
    const disposed = signal(false);
    onCleanup(() => disposed.set(true));
    const { task, rerun } = trackTask(load, () => true);
    let last: TaskState<T> = {};
    const state = computed(() => {
      last = disposed() ? { ...last, loading: false } : task().state();
      return last;
    });
    effect(() => void state());
    const status = computed(() => toStatus(state().loading ? {} : state()), { equals: isSameStatus }) as ReadonlySignal<
      ResourceStatus<T>
    >;
    return Object.assign(
      suspending(
        computed(() => (status() as { value?: T }).value),
        state,
      ),
      {
        status,
        loading: computed(() => Boolean(state().loading)),
        error: computed(() => state().failure?.error),
        refetch: rerun,
        dispose,
      },
    );
  });
}
