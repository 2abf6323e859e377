import { computed, effect, getOwner, runWithOwner, untrack } from '../runtime/index';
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
  const hashed = (key: K): [key: K, hash: string] => [key, hashKey(key)];
  const fixed = typeof options.key === 'function' ? undefined : hashed(options.key as K);
  const current = fixed
    ? () => fixed
    : computed(() => hashed((options.key as () => K)()), { equals: (a, b) => a[1] === b[1] });
  const entry = computed(() => lookUp(cache, ...current()));
  const task = (): Task<T> => entry().task as Task<T>;
  if (options.initialData !== undefined) {
    const { result, loading } = task().state();
    if (!result && !loading) task().set(options.initialData);
  }

  // Age is judged only on arriving at a key or being enabled. Any change of state after that settles the matter.
  const staleOnArrival = computed(() => {
    const state = task().state.peek();
    return enabled() && !state.loading && isStale(state, options.staleTime) ? state : undefined;
  });
  const isDue = (): boolean => {
    const state = task().state();
    return state === staleOnArrival() || (enabled() && !!state.expired);
  };
  const start = (request: { signal: AbortSignal }) => fetcher(new FetchContext(request, current()[0], task()));
  const load = (): void => runWithOwner(owner, () => (isHeld(task()) ? task().expire() : task().run(start)));

  effect(() => retain(cache, entry()));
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
