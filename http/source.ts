import { computed, effect, getOwner, type Live, onCleanup, runWithOwner, toValue, untrack } from '../runtime/index';
import { type Task, type TaskState, trackTask } from '../runtime/internal';
import { type Cache, lookUp, retain } from './cache';
import { hashKey } from './key';
import { overlaysOf } from './overlays';
import type { Fetcher, ResourceOptions } from './resource-types';

/** Where a resource's state comes from. It is derived from the inputs, so it is right before any effect has run. */
export interface Source<T> {
  task(): Task<T>;
  state(): TaskState<T>;
  /** Starts a request now. */
  load(): void;
}

export function isStale({ result, failure }: TaskState<unknown>, staleTime = 0): boolean {
  return !result || !!failure || Date.now() - result.at >= staleTime;
}

/** What a fetcher gets. The task is for the infinite list, which builds on the pages that it has. */
export class FetchContext<T, K> {
  readonly #request: { signal: AbortSignal };

  constructor(
    request: { signal: AbortSignal },
    readonly key: K,
    readonly task: Task<T>,
  ) {
    this.#request = request;
  }

  get signal(): AbortSignal {
    return this.#request.signal;
  }
}

/** A computed if the value can change, and otherwise the value as it is now. */
function derive<T>(canChange: boolean, fn: () => T): () => T {
  if (canChange) return computed(fn);
  const value = fn();
  return () => value;
}

function isHeld<T>(task: Task<T>): boolean {
  return overlaysOf(task)().length > 0;
}

/** Follows the cache's entry for a key. */
export function createKeyedSource<T, K>(
  cache: Cache,
  fetcher: Fetcher<T, K>,
  options: ResourceOptions<T, K>,
  enabled: () => boolean,
): Source<T> {
  const owner = getOwner();
  const { key } = options;
  // With a fixed key, as each row of a list has, there is nothing to follow, and a resource is made for much less.
  const isFixed = typeof key !== 'function';
  const current = derive(!isFixed, () => {
    const value = toValue(key as Live<K>);
    return { key: value, hash: hashKey(value) };
  });
  const hash = derive(!isFixed, () => current().hash);
  const entry = derive(!isFixed, () => lookUp(cache, untrack(current).key, hash()));
  const task = (): Task<T> => entry().task as Task<T>;
  if (options.initialData !== undefined) {
    const { result, loading } = task().state();
    if (!result && !loading) task().set(options.initialData);
  }

  // Age is judged only on arriving at a key or being enabled. Any change of state after that settles the matter.
  const staleOnArrival = derive(!isFixed || options.enabled !== undefined, () => {
    const state = task().state.peek();
    return enabled() && !state.loading && isStale(state, options.staleTime) ? state : undefined;
  });
  const isDue = (): boolean => {
    const state = task().state();
    return state === staleOnArrival() || (enabled() && !!state.expired);
  };
  const start = (request: { signal: AbortSignal }) => fetcher(new FetchContext(request, current().key, task()));
  const load = (): void => runWithOwner(owner, () => (isHeld(task()) ? task().expire() : task().run(start)));

  if (isFixed) onCleanup(retain(cache, entry()));
  else effect(() => retain(cache, entry()));
  effect(() => {
    if (isDue() && !isHeld(task())) load();
  });
  // A request that is due already shows as loading, so its start changes nothing that a reader can see.
  return { task, load, state: () => (isDue() ? { result: task().state().result, loading: true } : task().state()) };
}

/** Follows what the fetcher reads. */
export function createTrackedSource<T>(
  cache: Cache,
  fetcher: Fetcher<T>,
  { initialData }: Pick<ResourceOptions<T>, 'initialData'>,
  enabled: () => boolean,
): Source<T> {
  const initial = initialData === undefined ? undefined : { value: initialData, at: Date.now() };
  const { task, rerun } = trackTask((signal) => fetcher({ signal, key: undefined }), enabled, initial);
  effect(() => {
    const current = task() as Task<unknown>;
    cache.keyless.add(current);
    return () => cache.keyless.delete(current);
  });
  const isDue = (): boolean => enabled() && !!task().state().expired;
  effect(() => {
    if (isDue() && !isHeld(task())) rerun();
  });
  return {
    task,
    load: () => untrack(() => (isHeld(task()) ? task().expire() : rerun())),
    state: () => ({ ...task().state(), ...(isDue() && { loading: true }) }),
  };
}
