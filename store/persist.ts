import type { StandardSchemaV1 } from '@standard-schema/spec';
import { batch, effect, HaversackError, onCleanup, onMount, type Signal, untrack } from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { type Fields, findRemoved } from './defaults';
import { isNewer, pack } from './envelope';
import { restore } from './restore';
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
  /** The version of the state's shape. 0 by default. State of a higher one is neither read nor replaced. */
  version?: number;
  /** Brings state of a lower version up to this one. What it leaves out gets its default. */
  migrate?: (state: Record<string, unknown>, from: number) => Record<string, unknown>;
  /** A synchronous Standard Schema for the kept fields, applied after `migrate` and the defaults. */
  schema?: StandardSchemaV1<unknown, Partial<S>>;
  /** Hears of state that could not be read or saved; the store goes on regardless. `console.error` by default. */
  onError?: (error: HaversackError) => void;
}

/**
 * Restores a store's fields, then saves them once after each batch that changes them and follows other tabs, until the
 * owner ends.
 */
export function persist<S extends object>(store: Store<S>, options: PersistOptions<S>): void {
  const { key = `haversack:store:${store.$id}`, storage: choice = 'local', onError = console.error } = options;
  const { version = 0, pick: names = Object.keys(store.$snapshot()) as (keyof S & string)[] } = options;
  const read = (): Fields => Object.fromEntries(names.map((name) => [name, (store[name] as Signal<unknown>)()]));
  const report = (code: string, problem: string, cause?: unknown): void =>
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

  const defaults = read();
  let last = defaults;
  let outdated = false;

  const attempt = (target: string, write: () => void): void => {
    try {
      write();
    } catch (cause) {
      report('store/not-saved', `could not save "${target}". Storage is full, or a value cannot be stored.`, cause);
    }
  };

  const notice = (text: typeof saved): void => {
    const wasOutdated = outdated;
    saved = text;
    outdated = !!text && isNewer(text, version);
    if (outdated && !wasOutdated) {
      report('store/newer-version', 'found state from a newer version, and will neither read nor replace it.');
    }
  };

  const load = (text: typeof saved): void => {
    notice(text);
    if (outdated) return;
    let state = defaults;
    try {
      if (text) state = restore(text, defaults, options);
    } catch (cause) {
      attempt(`${key}:corrupt`, () => storage.setItem(`${key}:corrupt`, text as string));
      report('store/corrupt', `could not use its stored state. The text is under "${key}:corrupt".`, cause);
      return;
    }
    const changed = names.filter((name) => !deepEqual(state[name], (store[name] as Signal<unknown>).peek()));
    batch(() => {
      store.$patch(Object.fromEntries(changed.map((name) => [name, state[name]])) as Partial<S>);
      // What was loaded is not saved again, or two tabs would echo each other.
      last = untrack(read);
    });
  };

  const save = (): void => {
    const state = read();
    if (names.every((name) => Object.is(state[name], last[name]))) return;
    last = state;
    attempt(key, () => {
      // A newer tab may have written, and its event not have come yet.
      const present = storage.getItem(key);
      if (present !== saved) notice(present);
      if (outdated) return;
      const text = pack({ version, state, removed: findRemoved(defaults, state) });
      storage.setItem(key, text);
      saved = text;
    });
  };

  const follow = (event: StorageEvent): void => {
    if (event.key !== key && event.key !== null) return;
    // The event may be stale or about another storage, so its value is not used.
    const text = storage.getItem(key);
    if (text !== saved) load(text);
  };

  load(saved);
  effect(() => {
    read();
    // After the other effects, which may change the store further.
    onMount(save);
  });
  globalThis.addEventListener?.('storage', follow);
  onCleanup(() => globalThis.removeEventListener?.('storage', follow));
  // A batch may change the store and dispose it.
  onCleanup(save);
}
