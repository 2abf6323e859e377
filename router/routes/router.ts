import {
  batch,
  computed,
  createScope,
  effect,
  getOwner,
  HaversackError,
  onCleanup,
  onMount,
  runWithOwner,
  signal,
} from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { createBrowserHistory, createDefaultHistory, createHashHistory, createMemoryHistory } from '../history';
import { currentUrlState } from '../query/url-state';
import { createAddresses } from './addresses';
import { Attempt } from './attempt';
import { type Blocker, type Core, routerSlot, type Screen } from './core';
import { createMatcher } from './match';
import { drive, type Plan, plan, type Surroundings } from './navigation';
import { notFound } from './outcomes';
import { createPageEffects } from './page-effects';
import { titleOf, toScreen } from './screen';
import { createTrail } from './trail';
import type { Route, Router, RouterOptions } from './types';

const HISTORIES = { browser: createBrowserHistory, hash: createHashHistory, memory: createMemoryHistory };

/** `return` is Back, Forward or the first address. `query` and `reload` load the address on the screen again. */
type Kind = 'push' | 'replace' | 'return' | 'query' | 'reload';

const isMove = (kind: Kind): boolean => kind !== 'query' && kind !== 'reload';

/**
 * Makes a router and opens the present address. URL state follows its history until it is disposed.
 * @example const router = createRouter({ routes: [{ path: '/', view: Home }] }); mount(<Router router={router} />, document.body);
 */
export function createRouter<const Paths extends readonly string[]>(
  options: RouterOptions<{ readonly [K in keyof Paths]: Route<Paths[K]> }>,
): Router {
  return createScope((dispose) => start(options as RouterOptions, dispose));
}

function start(options: Core['options'], dispose: () => void): Core {
  const history =
    typeof options.history === 'string' ? HISTORIES[options.history]() : (options.history ?? createDefaultHistory());
  const addresses = createAddresses(history, options.base);
  const matchPath = createMatcher(options.routes);
  const [owner, urlState, slot] = [getOwner(), currentUrlState(), routerSlot()];
  const screen = signal<Screen>({ levels: [], loads: [] });
  const pending = signal(false);
  const blockers = new Set<Blocker>();
  let [current, ahead]: (Attempt | undefined)[] = [];
  let isFirst = true;
  let onReady: () => void;
  /** The kind of the attempt under way. */
  let underWay: Kind | undefined;
  /** Counts requests to move, so that one which waits for a confirmation can tell that another has come. */
  let requests = 0;

  const trail = createTrail(history, {
    async onMove(url, isAllowed) {
      const blocker = isAllowed ? undefined : findBlocker(url);
      if (!blocker) return void open(url, 'return');
      const again = await stay();
      if (await confirm(blocker, url)) again();
    },
    onQuery(url) {
      if (!current) return refresh();
      // It is later than a navigation within the page, and so supersedes that. One to another page goes on.
      if (new URL(current.href).pathname !== url.pathname) return;
      void open(url, underWay === 'reload' || (isFirst && underWay === 'return') ? underWay : 'query');
    },
    onLeave: (key) => page?.leave(key),
  });
  const page = history.inPage ? createPageEffects(options, trail.key) : undefined;

  function resolve(to: string, from = trail.url.peek()): URL {
    const url = addresses.resolve(to, from);
    if (url) return url;
    throw new HaversackError('router/outside', `"${to}" is outside the app. Use a plain link or location.assign().`);
  }

  function findBlocker(to: URL): Blocker | undefined {
    return runWithOwner(owner, () => [...blockers].find((blocker) => blocker.applies(trail.url.peek(), to)));
  }

  async function confirm(blocker: Blocker, to: URL): Promise<boolean> {
    const request = ++requests;
    return (await blocker.confirm(to)) && request === requests;
  }

  function surroundings(attempt: Attempt): Surroundings {
    return {
      resolve: options.onRedirect ?? resolve,
      match(url) {
        const path = addresses.pathOf(url);
        return path === undefined ? undefined : matchPath(path);
      },
      levels: () => screen.peek().levels,
      load: (matched, url) =>
        runWithOwner(owner, () => attempt.load(matched, url, ahead === attempt ? undefined : ahead)),
    };
  }

  function cancel(): void {
    current?.end();
    current = undefined;
    pending.set(false);
  }

  /** Runs the loaders again that read another query than the one on the screen. */
  function refresh(): void {
    const url = trail.url.peek();
    if (!current && screen.peek().loads.some(({ search = url.search }) => search !== url.search))
      void open(url, 'query');
  }

  /** Gives up the move under way, and catches up with the query. Resolves to a function that makes the move again. */
  async function stay(): Promise<() => void> {
    cancel();
    const again = await trail.retreat();
    refresh();
    return again;
  }

  async function open(url: URL, kind: Kind, scroll = true): Promise<boolean> {
    if (core.isDisposed) return false;
    const attempt = new Attempt(url.href);
    current?.end();
    current = attempt;
    underWay = kind;
    if (isMove(kind)) requests++;
    const finish = (result: Plan | undefined): boolean => {
      // A search that was typed but not yet written belongs to the entry that is being left.
      if (kind === 'push' || kind === 'replace') urlState.write();
      if (current !== attempt) return false;
      // With nothing on the screen to stay at, a refusal shows as not found.
      if (result || isFirst)
        show(result ?? { url, steps: [], chain: [], failure: { error: notFound(), depth: 0 } }, attempt, kind, scroll);
      else if (isMove(kind)) void stay();
      else cancel();
      return result !== undefined;
    };
    const done = runWithOwner(owner, () =>
      drive(plan(url, surroundings(attempt), attempt.signal, kind === 'reload'), attempt.signal, finish),
    );
    if (current === attempt) pending.set(true);
    return done;
  }

  function show(result: Plan, attempt: Attempt, kind: Kind, scroll: boolean): void {
    const { url } = result;
    const isInPlace = !isMove(kind) && url.href === attempt.href;
    // Edits that wait are kept where the entry stays the same.
    const isSameEntry = kind === 'return' && !trail.isAhead() && url.href === trail.url.peek().href;
    const isNewPage = !isFirst && url.pathname !== trail.url.peek().pathname;
    const arrive = isInPlace ? undefined : page?.leave(isFirst ? undefined : trail.key());
    const before = screen.peek().levels.map(({ load }) => load.peek());
    isFirst = false;
    onReady();
    batch(() => {
      if (!isInPlace && !isSameEntry)
        trail.arrive(url, kind === 'push' && url.href !== history.url().href ? kind : 'replace');
      screen.set(toScreen(result, trail.url));
      const kept = screen.peek().levels.map(({ load }) => load.peek());
      attempt.end(kept);
      for (const load of before) if (!kept.includes(load)) load.dispose();
      ahead?.end();
      cancel();
      // Twice over, so that it comes after the new view's own refs and onMount.
      const arrival = { key: trail.key(), hash: url.hash, isReturn: kind === 'return', isNewPage, scroll };
      if (arrive) runWithOwner(owner, () => onMount(() => onMount(() => arrive(arrival))));
    });
  }

  const core: Core = {
    options,
    screen,
    blockers,
    pending,
    dispose,
    url: trail.url,
    href: addresses.href,
    go: history.go,
    ready: new Promise<void>((resolve) => {
      onReady = resolve;
    }),
    previous: { core: slot.core, history: urlState.history() },
    resolve: (to) => addresses.resolve(to, trail.url()),
    route: computed(
      () => {
        const [url, { levels, failure }] = [trail.url(), screen()];
        const query = Object.fromEntries([...url.searchParams].reverse());
        return {
          path: addresses.pathOf(url) ?? url.pathname,
          params: levels.at(-1)?.params ?? {},
          query,
          hash: url.hash,
          error: failure?.error,
        };
      },
      { equals: deepEqual },
    ),
    async navigate(to, { replace, scroll } = {}) {
      // Edits that wait are earlier than this, and a link to a hash takes them along.
      if (resolve(to).pathname === trail.url.peek().pathname) runWithOwner(owner, urlState.write);
      const url = resolve(to);
      const blocker = findBlocker(url);
      if (blocker && !(await confirm(blocker, url))) return false;
      return open(url, replace ? 'replace' : 'push', scroll);
    },
    preload(to) {
      const url = addresses.resolve(to, trail.url.peek());
      if (!url || core.isDisposed || ahead?.isFreshFor(url.href) || current?.href === url.href) return;
      ahead?.end();
      const attempt = new Attempt(url.href);
      ahead = attempt;
      void runWithOwner(owner, () =>
        drive(plan(url, surroundings(attempt), attempt.signal, false), attempt.signal, () => true),
      );
    },
    reload() {
      ahead?.end();
      return open(history.url(), trail.isAhead() ? 'return' : 'reload');
    },
  };

  slot.core = core;
  urlState.use(trail.shown);
  onCleanup(() => {
    core.isDisposed = true;
    requests++;
    cancel();
    ahead?.end();
    onReady();
    for (const { load } of screen.peek().levels) load.peek().dispose();
    if (slot.core !== core) return;
    let { previous } = core;
    while (previous.core?.isDisposed) previous = previous.core.previous;
    slot.core = previous.core;
    urlState.use(previous.history);
  });
  if (page) {
    const untitled = document.title;
    effect(() => {
      document.title = titleOf(screen()) ?? untitled;
    });
  }
  void open(history.url(), 'return');
  return core;
}
