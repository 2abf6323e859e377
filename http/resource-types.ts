import type { Live, ReadonlySignal } from '../runtime/index';
import type { ResourceStatus } from '../runtime/internal';

/** Loads the value for `key`. Pass `signal` on, so that a request nobody wants any more is cancelled. */
export type Fetcher<T, K = undefined> = (context: { signal: AbortSignal; key: K }) => T | PromiseLike<T>;

export interface ResourceOptions<T, K = undefined> {
  /**
   * Names the data: resources with equal keys share one value and one request. Without a key nothing is shared, and
   * what the fetcher reads before its first `await` is followed instead.
   */
  key?: Live<K>;
  /** For how many milliseconds a value is used without fetching it again. 0 by default. */
  staleTime?: number;
  /** The value of the first key, unless the cache has one. It counts as just fetched. */
  initialData?: NoInfer<T>;
  /** Fetches a stale value again when the page regains focus. Off by default. */
  refetchOnFocus?: boolean;
  /** Fetches a stale value again when the network returns. Off by default. */
  refetchOnReconnect?: boolean;
  /** Fetches again this many milliseconds after each answer, while the page is visible. */
  refetchInterval?: number;
  /** While this is false, only `refetch` starts a request. */
  enabled?: Live<boolean>;
}

/** Calling it gives the value. While a new key loads, that is the last key's. */
export interface Resource<T> extends ReadonlySignal<T | undefined> {
  /** Whether a request is under way, be it the first or a later one. */
  readonly loading: ReadonlySignal<boolean>;
  /** Why the last request for the present key failed, until the next one starts. */
  readonly error: ReadonlySignal<unknown>;
  /** What is known for the present key. It stays ready while that key's value is fetched again. */
  readonly status: ReadonlySignal<ResourceStatus<T>>;
  /** Fetches now, in place of any request in flight. Resolves when loading ends; a failure goes to `error`. */
  refetch(): Promise<void>;
  /** Replaces the present key's value for all who use it, and aborts its request in flight. */
  mutate(value: T): void;
  /** Stops following the key, and keeps the last value. The end of the owner does the same. */
  dispose(): void;
}
