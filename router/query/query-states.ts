import type { Signal } from '../../runtime/index';
import { type QueryStateOptions, useQueryState } from './query-state';

/** For each parameter, its default and the options of `useQueryState`. */
export type QueryDefinitions<T> = { [K in keyof T]: { default: T[K] } & QueryStateOptions<T[K]> };

/** An empty array is taken for a list of texts. */
export type QueryValues<T> = { [K in keyof T]: [T[K]] extends [never[]] ? string[] : T[K] };

export type QueryStates<T> = { [K in keyof T]: Signal<QueryValues<T>[K]> };

/**
 * Calls `useQueryState` for each entry.
 * @example const { q, page } = useQueryStates({ q: { default: '', debounce: 300 }, page: { default: 1 } });
 */
export function useQueryStates<T>(definitions: QueryDefinitions<T>): QueryStates<T> {
  const entries = Object.entries<{ default: unknown }>(definitions);
  return Object.fromEntries(
    entries.map(([key, options]) => [key, useQueryState(key, options.default, options as QueryStateOptions<unknown>)]),
  ) as QueryStates<T>;
}
