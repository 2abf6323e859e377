import { batch, computed, type Signal, untrack, writable } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { type CodecOptions, createCodec } from './codec';
import { currentUrlState, paramOf, type WriteOptions } from './url-state';

export interface QueryStateOptions<T> extends CodecOptions<T>, WriteOptions {}

/**
 * A signal that lives in a query parameter. `fallback` gives its type, and its value where the parameter is absent
 * or cannot be read. All the changes of one batch make one write to the history.
 * @example const page = useQueryState('page', 1, { history: 'push' }); page.set(2); // ?page=2
 */
export function useQueryState(key: string, fallback: never[], options?: QueryStateOptions<string[]>): Signal<string[]>;
export function useQueryState<T>(key: string, fallback: T, options?: QueryStateOptions<T>): Signal<T>;
export function useQueryState<T>(key: string, fallback: T, options: QueryStateOptions<T> = {}): Signal<T> {
  const { parse, format } = createCodec(key, fallback, options);
  const state = currentUrlState();
  const keys = [key, ...(options.aliases ?? [])];
  const params = keys.map((name) => paramOf(state, name));
  const present = (): string[] => params.map((param) => param()).find((texts) => texts.length > 0) ?? [];

  const set = (value: T): void =>
    batch(() => {
      state.sync();
      const texts = format(value);
      const before = untrack(present);
      // Another spelling of the same value stays, or an effect that echoes a parameter would write on going Back.
      if (deepEqual(texts, before.length > 0 ? format(parse(before)) : before)) return;
      params.forEach((param, index) => {
        const next = index === 0 ? texts : [];
        if (state.params.get(key) === params[0]) state.edit(keys[index] as string, next, options);
        else param.set(next);
      });
    });

  return writable(
    computed(() => parse(present()), { equals: deepEqual }),
    set,
  );
}
