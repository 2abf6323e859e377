import { computed, inject, type ReadonlySignal, untrack } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { type Core, currentRouter } from './core';
import { withLiveFields } from './live-fields';
import { currentPlace, PlaceContext } from './place';
import type { Params, RouteProps, Router } from './types';

export function useCore(): Core {
  return inject(PlaceContext)?.core ?? currentRouter();
}

/** All params of the address, also those of the routes below the caller's. Name a path to type them. */
export function useParams<Path extends string = string>(): ReadonlySignal<Params<Path>> {
  const core = useCore();
  return computed(() => core.route().params as Params<Path>, { equals: deepEqual });
}

/** What the loader of the caller's route gave. */
export function useLoaderData<Data = unknown>(): ReadonlySignal<Data> {
  return (currentPlace().above.at(-1)?.props.data ?? computed(() => undefined)) as ReadonlySignal<Data>;
}

/**
 * What the route's `search` makes of the query, as an object whose properties are live. Destructuring it gives the
 * values of that moment, and has a page's view made anew when they change.
 */
export function useSearch<Search extends object>(props?: object): Readonly<Search> {
  // A page's data may have a `search` of its own, which hides the route's from its props.
  const given = props && Object.getOwnPropertyDescriptor(props, 'search')?.value;
  const own = (given ?? currentPlace().above.at(-1)?.props.search) as RouteProps['search'];
  const read = (): Record<string, unknown> => (own() ?? {}) as Record<string, unknown>;
  return withLiveFields({}, Object.keys(untrack(read)), (key) => read()[key]) as Search;
}

/** The router of the nearest `<Router>`, or else the one that was made last. */
export function useRouter(): Router {
  return useCore();
}
