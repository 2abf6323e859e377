/** A rendered page. A cache keeps it as it is; it is plain JSON. */
export interface CachedPage {
  title: string;
  body: string;
  data: string;
  /** When its loads began, in milliseconds since 1970. */
  madeAt: number;
}

type Awaitable<T> = T | Promise<T>;

/** Where pages with `revalidate` are kept. It may drop any of them at any time. */
export interface PageCache {
  get(key: string): Awaitable<CachedPage | undefined>;
  /**
   * Asks for the right to make a key's page, and gives a ticket unless another that is under `leaseMs` old has it.
   * `path` is what `invalidate` knows the key by.
   */
  claim(key: string, path: string, leaseMs: number): Awaitable<string | undefined>;
  /** Gives the ticket back, and stores the page or with none drops the key. A void ticket changes nothing. */
  set(key: string, ticket: string, page: CachedPage | undefined): Awaitable<void>;
  /** Drops a path's pages, or with no path all, and voids their tickets. */
  invalidate(path?: string): Awaitable<void>;
}
