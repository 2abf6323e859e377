import { computed, type ReadonlySignal, untrack } from '../runtime/index';
import { createResource, taskOf, whenFalse } from './resource';
import type { Resource, ResourceOptions } from './resource-types';
import type { FetchContext } from './source';

export interface InfiniteOptions<Page, K, Cursor> extends ResourceOptions<Page[], K> {
  key: ResourceOptions<Page[], K>['key'] & {};
  /** The cursor of the first page. */
  first: Cursor;
  /** The cursor of the page after the last of `pages`, or nothing at the end. */
  next(last: NoInfer<Page>, pages: NoInfer<Page>[]): NoInfer<Cursor> | null | undefined;
}

/** Calling it gives the pages so far. */
export interface InfiniteResource<Page> extends Resource<Page[]> {
  readonly hasMore: ReadonlySignal<boolean>;
  /** Adds the next page; calls that overlap add one. Resolves when loading ends; a failure goes to `error`. */
  loadMore(): Promise<void>;
}

interface Reach {
  /** How many pages the list should have. */
  count: number;
  /** Whether the next load may keep the pages that are there. */
  keep?: boolean;
  /** Whether the pages were due to be fetched again, and that has not succeeded. */
  outdated?: boolean;
}

/** By task, so that all users of a key agree. */
const reaches = /* @__PURE__ */ new WeakMap<object, Reach>();

/**
 * A resource whose value is a growing list of pages. A refetch loads as many again from the first, following the new
 * cursors, and shows them together.
 * @example createInfiniteResource(({ cursor }) => http.get('/log', { params: { cursor } }), { key: 'log', first: 0, next: (page) => page.next });
 */
export function createInfiniteResource<Page, const K, Cursor>(
  fetcher: (context: { signal: AbortSignal; key: K; cursor: Cursor }) => Page | PromiseLike<Page>,
  options: InfiniteOptions<Page, K, Cursor>,
): InfiniteResource<Page> {
  const cursorAfter = (pages: Page[]): Cursor | null | undefined =>
    pages.length > 0 ? options.next(pages.at(-1) as Page, pages) : options.first;
  const reachOf = (task: object): Reach => reaches.get(task) ?? (reaches.set(task, { count: 1 }).get(task) as Reach);

  const list: Resource<Page[]> = createResource<Page[], K>(async (context) => {
    const { signal, key, task } = context as FetchContext<Page[], K>;
    const reach = reachOf(task);
    const known = task.state.peek().result?.value ?? [];
    const pages = reach.keep ? [...known] : [];
    Object.assign(reach, {
      count: known.length > 0 ? Math.max(reach.count, known.length) : 1,
      outdated: !reach.keep,
      keep: false,
    });
    while (pages.length < reach.count) {
      const cursor = cursorAfter(pages);
      if (pages.length > 0 && (cursor === undefined || cursor === null)) break;
      pages.push(await fetcher({ signal, key, cursor: cursor as Cursor }));
      signal.throwIfAborted();
    }
    Object.assign(reach, { count: pages.length, outdated: false });
    return pages;
  }, options);

  const hasMore = computed(() => {
    // The pages that show while another key loads say nothing about that key.
    const pages = list() && taskOf(list).state().result?.value;
    return Boolean(pages?.length) && (cursorAfter(pages as Page[]) ?? undefined) !== undefined;
  });

  return Object.assign(list, {
    hasMore,
    loadMore: () =>
      untrack(() => {
        if (!hasMore()) return whenFalse(list.loading);
        const task = taskOf(list);
        const { result, expired } = task.state();
        const reach = reachOf(task);
        reach.count = (result?.value.length ?? 0) + 1;
        // A load under way sees the new count for itself.
        if (list.loading()) return whenFalse(list.loading);
        reach.keep = !reach.outdated && !expired;
        const done = list.refetch();
        reach.keep = false;
        return done;
      }),
  });
}
