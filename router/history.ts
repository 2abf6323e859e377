/** A stack of addresses with a present one. URL state knows the page's address only through this. */
export interface History {
  /** A copy of the present address. */
  url(): URL;
  state(): unknown;
  /** Adds an entry or replaces the present one. Listeners are not told. */
  write(mode: 'push' | 'replace', url: URL, state: unknown): void;
  go(delta: number): void;
  /** Calls `listener` after each move to another entry, until the returned function is called. */
  listen(listener: () => void): () => void;
}

export function createBrowserHistory(): History {
  return {
    url: () => new URL(window.location.href),
    state: () => window.history.state,
    write: (mode, url, state) => window.history[`${mode}State`](state, '', url.href),
    go: (delta) => window.history.go(delta),
    listen(listener) {
      window.addEventListener('popstate', listener);
      return () => window.removeEventListener('popstate', listener);
    },
  };
}

/** A history for where there is no page: a server, a worker or a test. */
export function createMemoryHistory(href = 'http://localhost/'): History {
  const entries: [href: string, state: unknown][] = [[href, null]];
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
