import { computed, inject, type ReadonlySignal, untrack } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { type Core, currentRouter } from './core';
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
 * values of that moment.
 */
export function useSearch<Search extends object>(
  props: { search: () => unknown } = currentPlace().above.at(-1)?.props as RouteProps,
): Readonly<Search> {
  const read = (): Record<string, unknown> => (props.search() ?? {}) as Record<string, unknown>;
  const properties = Object.keys(untrack(read)).map((key) => [
    key,
    { enumerable: true, get: computed(() => read()[key], { equals: deepEqual }) },
  ]);
  return Object.defineProperties({}, Object.fromEntries(properties)) as Search;
}

/** The router of the nearest `<Router>`, or else the one that was made last. */
export function useRouter(): Router {
  return useCore();
}
