import { batch, computed, type Signal, writable } from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { type CodecOptions, createCodec } from './codec';
import { currentUrlState, paramOf, type WriteOptions } from './url-state';

export interface QueryStateOptions<T> extends CodecOptions<T>, WriteOptions {
  /** Whether the default value is left out of the URL. On by default. */
  removeDefault?: boolean;
}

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
  const param = paramOf(state, key);
  const spell = (value: T): string[] => {
    const texts = format(value);
    return options.removeDefault !== false && deepEqual(texts, format(fallback)) ? [] : texts;
  };

  const set = (value: T): void =>
    batch(() => {
      state.sync();
      const texts = spell(value);
      const present = param.peek();
      // Another spelling of the same value stays, or an effect that echoes a parameter would write on going Back.
      if (deepEqual(texts, present.length > 0 ? spell(parse(present)) : present)) return;
      if (state.params.get(key) === param) state.edit(key, texts, options);
      else param.set(texts);
    });

  return writable(
    computed(() => parse(param()), { equals: deepEqual }),
    set,
  );
}
