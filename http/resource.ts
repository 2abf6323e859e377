import { computed, createRoot, createScope, effect, onCleanup, signal, toValue, untrack } from '../runtime/index';
import {
  isSameStatus,
  type ResourceStatus,
  suspending,
  type Task,
  type TaskState,
  toStatus,
} from '../runtime/internal';
import { currentCache } from './cache';
import { confirm, withOverlays } from './overlays';
import type { Fetcher, Resource, ResourceOptions } from './resource-types';
import { createKeyedSource, createTrackedSource } from './source';
import { refetchOn, refetchOnInterval } from './triggers';

/** What a resource shows. */
interface Shown<T> {
  state: TaskState<T>;
  value: T | undefined;
  era: number;
}

const always = (): boolean => true;
const TASK = /* @__PURE__ */ Symbol();

/** The task behind a resource's present key. */
export function taskOf<T>(resource: Resource<T>): Task<T> {
  return (resource as unknown as { [TASK]: () => Task<T> })[TASK]();
}

/**
 * Loads a value and keeps it current. A request that is superseded or disposed is aborted, unless another resource
 * still wants it, and its answer never lands.
 * @example
 * const airport = createResource(({ key: [, id], signal }) => http.get(`/airports/${id}`, { signal, schema: Airport }), {
 *   key: () => ['airports', selected()],
 * });
 */
export function createResource<T, const K = undefined>(
  fetcher: Fetcher<T, K>,
  options: ResourceOptions<T, K> = {},
): Resource<T> {
  return createScope((dispose) => {
    const cache = currentCache();
    const disposed = signal(false);
    onCleanup(() => disposed.set(true));
    const enabled = options.enabled === undefined ? always : computed(() => !!toValue(options.enabled));
    // Under an owner that has already ended, nothing may start.
    const isActive = disposed() ? () => false : enabled;
    const source =
      options.key === undefined
        ? createTrackedSource(cache, fetcher as Fetcher<T>, options, isActive)
        : createKeyedSource(cache, fetcher, options, isActive);

    let last: Shown<T> = { state: {}, value: undefined, era: 0 };
    const shown = computed((): Shown<T> => {
      if (disposed()) return { ...last, state: { ...last.state, loading: false } };
      const state = withOverlays(source.task(), source.state());
      const era = cache.era();
      const carried = state.loading && era === last.era ? last.value : undefined;
      last = { state, era, value: state.result ? state.result.value : carried };
      return last;
    });
    // Keeps `last` current while nobody reads the resource. With a fixed key, only the end needs it.
    if (options.key === undefined || typeof options.key === 'function') effect(() => void shown());
    else onCleanup(() => shown.peek());

    if (options.refetchOnFocus) {
      for (const event of ['focus', 'visibilitychange'] as const) refetchOn(event, source, enabled, options.staleTime);
    }
    if (options.refetchOnReconnect) refetchOn('online', source, enabled, options.staleTime);
    if (options.refetchInterval) refetchOnInterval(source, enabled, options.refetchInterval);

    const loading = computed(() => !!shown().state.loading);
    let status: ResourceStatus<T> | undefined;
    const value = suspending(
      computed(() => shown().value),
      () => shown().state,
    );
    return Object.assign(value, {
      [TASK]: source.task,
      loading,
      error: computed(() => shown().state.failure?.error),
      status: computed(() => {
        const next = toStatus(shown().state);
        status = status && isSameStatus(status, next) ? status : next;
        return status;
      }),
      refetch(): Promise<void> {
        if (!disposed.peek()) source.load();
        return whenFalse(loading);
      },
      mutate(next: T): void {
        if (!disposed.peek()) confirm(untrack(source.task), next);
      },
      dispose,
    });
  });
}

export function whenFalse(condition: () => boolean): Promise<void> {
  return new Promise((resolve) =>
    createRoot((stop) =>
      effect(() => {
        if (condition()) return;
        stop();
        resolve();
      }),
    ),
  );
}
