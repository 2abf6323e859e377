/** A stack of addresses with a present one. URL state knows the page's address only through this. */
export interface History {
  /** A copy of the present address. */
  url(): URL;
  state(): unknown;
  /** Adds an entry or replaces the present one. Listeners are not told. */
  write(mode: 'push' | 'replace', url: URL, state: unknown): void;
  go(delta: number): void;
  /** Calls `listener` when other code adds or replaces an entry, where that can be known. */
  watch?(listener: () => void): () => void;
  /** What a link to `url` has as its `href`, where that is not its path, query and hash. */
  href?(url: URL): string;
  /** Whether its entries are the page's own, so that scroll, title and focus go with them. */
  inPage?: boolean;
  /** Calls `listener` after each move to another entry, until the returned function is called. */
  listen(listener: () => void): () => void;
}

/** The page's history, or one in memory where there is no page. */
export function createDefaultHistory(): History {
  return globalThis.window?.history ? createBrowserHistory() : createMemoryHistory();
}

export function createBrowserHistory(): History {
  return {
    inPage: true,
    url: () => new URL(window.location.href),
    state: () => window.history.state,
    write: (mode, url, state) => window.history[`${mode}State`](state, '', url.href),
    go: (delta) => window.history.go(delta),
    listen: (listener) => on(window, 'popstate', listener),
    watch: (listener) =>
      on((window as { navigation?: EventTarget }).navigation, 'currententrychange', (event) => {
        // Back and Forward are for `listen`. The rest waits until the code that is writing has finished.
        if ((event as { navigationType?: string }).navigationType !== 'traverse') queueMicrotask(listener);
      }),
  };
}

function on(target: EventTarget | undefined, type: string, listener: (event: Event) => void): () => void {
  target?.addEventListener(type, listener);
  return () => target?.removeEventListener(type, listener);
}

/** A history for where there is no page: a server, a worker or a test. */
export function createMemoryHistory(href = '/'): History {
  const entries: [href: string, state: unknown][] = [[new URL(href, 'http://localhost').href, null]];
  const listeners = new Set<() => void>();
  let index = 0;
  return {
    url: () => new URL(entries[index]?.[0] as string),
    state: () => entries[index]?.[1],
    write(mode, url, state) {
      if (mode === 'push') entries.length = ++index;
      entries[index] = [url.href, state];
    },
    go(delta) {
      if (!delta || !entries[index + delta]) return;
      index += delta;
      for (const listener of listeners) listener();
    },
    listen(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

/** Keeps the address after the `#`, as in `/app.html#/airports?q=bay`, for a host that serves only one path. */
export function createHashHistory(): History {
  const browser = createBrowserHistory();
  const href = (url: URL): string => `#${toLocal(url)}`;
  return {
    ...browser,
    href,
    // Joined as text, so that a hash such as `#//host` stays a path.
    url: () => new URL(`http://localhost/${window.location.hash.replace(/^#\/?/, '')}`),
    write: (mode, url, state) => browser.write(mode, new URL(href(url), window.location.href), state),
  };
}

/** An address without its origin. Slashes at the start are made one, or it would read as another host. */
export function toLocal({ pathname, search, hash }: URL): string {
  return pathname.replace(/^\/+/, '/') + search + hash;
}
