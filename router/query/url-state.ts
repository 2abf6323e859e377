import { batch, onCleanup, onMount, runWithOwner, type Signal, signal, untrack } from '../../runtime/index';
import { deepEqual, perRealm } from '../../runtime/internal';
import { createDefaultHistory, type History } from '../history';
import { withParam } from './search';
import { createThrottle } from './throttle';

export interface WriteOptions {
  /** Whether a change adds a history entry or replaces the present one. `'replace'` by default. */
  history?: 'push' | 'replace';
  /** How many milliseconds the URL waits for further changes. The signal never waits. */
  debounce?: number;
}

/** The query as the app sees it: the history's, with the edits that are not yet written laid over it. */
export interface UrlState {
  /** The texts of each parameter that is in use. All users of a key share its signal. */
  readonly params: Map<string, Signal<string[]>>;
  /** The edits that wait to be written. */
  readonly edits: Map<string, string[]>;
  /** Brings `params` up to date with the address, which other code may have changed, and returns the whole query. */
  sync(): URLSearchParams;
  /** Shows an edit at once, and writes it to the history when the batch and its effects are done. */
  edit(key: string, texts: string[], options: WriteOptions): void;
  /** Writes the waiting edits now. */
  write(): void;
  history(): History;
  /** Follows another history from now on. */
  use(history: History): void;
}

const RETRY_MS = 1000;

export function currentUrlState(): UrlState {
  return perRealm(createUrlState);
}

/** The signal for one parameter's texts. */
export function paramOf({ params, sync }: UrlState, key: string): Signal<string[]> {
  const texts = sync().getAll(key);
  if (!params.has(key)) params.set(key, signal(texts, { equals: deepEqual }));
  return params.get(key) as Signal<string[]>;
}

function createUrlState(): UrlState {
  let history: History;
  let stops: ((() => void) | undefined)[] = [];
  const stopListening = (): void => {
    for (const stop of stops) stop?.();
  };
  const params: UrlState['params'] = new Map();
  const edits: UrlState['edits'] = new Map();
  const throttle = createThrottle(write);
  let mode: 'push' | 'replace' = 'replace';
  /** The page on which the edits were made. */
  let path: string | undefined;
  /** The longest debounce of the batch under way, if it has made an edit. */
  let delayMs: number | undefined;

  function discard(): void {
    edits.clear();
    throttle.cancel();
    mode = 'replace';
  }

  function editedUrl(): URL {
    const url = history.url();
    if (url.pathname !== path) discard();
    path = url.pathname;
    for (const [key, texts] of edits) url.search = withParam(url.search, key, texts);
    return url;
  }

  function sync(): URLSearchParams {
    const query = editedUrl().searchParams;
    // Untracked, since a parameter may first be used inside a computed.
    untrack(() =>
      batch(() => {
        for (const [key, param] of params) param.set(query.getAll(key));
      }),
    );
    return query;
  }

  function write(): void {
    const url = editedUrl();
    const state = history.state() as { haversack?: unknown } | null;
    try {
      // A new entry takes over the state, but not the stamp that names the last one.
      if (url.search !== history.url().search)
        history.write(mode, url, mode === 'push' && state?.haversack ? { ...state, haversack: undefined } : state);
      discard();
    } catch {
      // Other code has used up the browser's allowance of writes.
      throttle.request(RETRY_MS);
    }
    sync();
  }

  function endBatch(): void {
    const waitMs = delayMs as number;
    delayMs = undefined;
    if (edits.size > 0) throttle.request(waitMs);
    else discard();
  }

  function edit(key: string, texts: string[], options: WriteOptions): void {
    batch(() => {
      params.get(key)?.set(texts);
      edits.set(key, texts);
      if (options.history === 'push') mode = 'push';
      // Ownerless, since the edit may end the very component that made it.
      if (delayMs === undefined) runWithOwner(undefined, () => onMount(endBatch));
      delayMs = Math.max(delayMs ?? 0, options.debounce ?? 0);
    });
  }

  function restart(): void {
    discard();
    sync();
  }

  function use(next: History): void {
    stopListening();
    history = next;
    stops = [history.listen(restart), history.watch?.(sync)];
    restart();
  }

  use(createDefaultHistory());
  onCleanup(() => {
    discard();
    stopListening();
  });
  return { params, edits, sync, edit, write, use, history: () => history };
}
