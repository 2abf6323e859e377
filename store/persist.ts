import { effect, HaversackError, onCleanup, onMount, type Signal } from '../runtime/index';
import { pack, unpack } from './envelope';
import type { Store } from './types';

/** The part of `localStorage` that a store needs. */
export interface StoreStorage {
  getItem(key: string): string | null | undefined;
  setItem(key: string, text: string): void;
}

export interface PersistOptions<S> {
  /** The fields to keep. All by default. */
  pick?: readonly (keyof S & string)[];
  /** `'local'` by default. Where the named storage does not exist, as on a server, nothing is kept. */
  storage?: 'local' | 'session' | StoreStorage;
  /** `haversack:store:` and the store's id by default. */
  key?: string;
  /** Hears of state that could not be read or saved; the store goes on regardless. `console.error` by default. */
  onError?: (error: HaversackError) => void;
}

/** Restores a store's fields, then saves them once after each batch that changes them, until the owner ends. */
export function persist<S extends object>(store: Store<S>, options: PersistOptions<S>): void {
  const { key = `haversack:store:${store.$id}`, storage: choice = 'local', onError = console.error } = options;
  const names = options.pick ?? (Object.keys(store.$snapshot()) as (keyof S & string)[]);
  const fields = new Map<string, Signal<unknown>>(names.map((name) => [name, store[name] as Signal<unknown>]));
  const report = (code: string, problem: string, cause: unknown): void =>
    onError(new HaversackError(code, `Store "${store.$id}" ${problem}`, { cause }));

  let storage: StoreStorage | undefined;
  let saved: string | null | undefined;
  try {
    // Even looking a storage up throws where the browser blocks it.
    storage = typeof choice === 'string' ? globalThis[`${choice}Storage`] : choice;
    saved = storage?.getItem(key);
  } catch (cause) {
    // Saving now could overwrite state that was never read.
    report('store/storage-blocked', 'cannot read its storage, so its state lasts only until the page closes.', cause);
    return;
  }
  if (!storage) return;

  const write = (target: string, text: () => string): void => {
    try {
      storage.setItem(target, text());
    } catch (cause) {
      report('store/not-saved', `could not save "${target}". Storage is full, or a value cannot be stored.`, cause);
    }
  };

  if (saved) {
    try {
      for (const [name, value] of unpack(saved)) fields.get(name)?.set(value);
    } catch (cause) {
      write(`${key}:corrupt`, () => saved as string);
      report('store/corrupt', `starts from its defaults. The text it could not read is under "${key}:corrupt".`, cause);
    }
  }

  const read = (): [string, unknown][] => Array.from(fields, ([name, field]) => [name, field()]);
  let last = read();
  const save = (): void => {
    const present = read();
    if (present.every(([, value], index) => Object.is(value, last[index]?.[1]))) return;
    last = present;
    write(key, () => pack(present));
  };
  effect(() => {
    read();
    // After the other effects, which may change the store further.
    onMount(save);
  });
  // A batch may change the store and dispose it.
  onCleanup(save);
}
