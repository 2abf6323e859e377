import { VERSION } from '../pages/protocol';
import type { CachedPage, PageCache } from './page-cache';
import { type Rendered, renderPage } from './render-page';
import { normalizePath, type Site } from './site';
import { asyncContexts, createVisit, type Visit } from './visit';

/** How long a server may take over a page before it gives up, and another takes it for dead. */
const LEASE_MS = 30_000;

/**
 * What middleware keeps in an async context, such as the user, could otherwise reach a shared page unnoticed. It is
 * taken as the module loads, since an app may be made during its first request.
 */
const inCleanContext = /* @__PURE__ */ (() =>
  typeof process === 'object' ? asyncContexts().snapshot() : undefined)() as <T>(run: () => T) => T;

export interface Revalidation {
  serve(visit: Visit, maxAge: number): Promise<Rendered & { cache?: 'hit' | 'stale' | 'miss' }>;
  invalidate(path?: string): Promise<void>;
}

/** Serves pages from a cache, and keeps those out of it that depend on who asked. */
export function createRevalidation(site: Site, cache: PageCache): Revalidation {
  /** Pages being made here. Each gives nothing if it turns out to be personal. */
  const making = new Map<string, { path: string; page: Promise<Rendered | undefined> }>();

  /** A cache that is down makes pages slower, and no more. */
  async function tryCache<T>(visit: Visit, use: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await use();
    } catch (error) {
      site.fail(error, visit.request);
    }
  }

  async function make(visit: Visit, key: string, ticket: string | undefined, old?: CachedPage): Promise<Rendered> {
    const madeAt = Date.now();
    let kept = old;
    try {
      const rendered = await inCleanContext(() => renderPage(site, visit, { signal: AbortSignal.timeout(LEASE_MS) }));
      const { status, title, body, data } = rendered;
      // A failure keeps the old page. One that is gone, has moved or has become personal does not.
      if (status < 500) kept = status === 200 && !visit.isPersonal ? { title, body, data, madeAt } : undefined;
      return rendered;
    } finally {
      if (ticket) await tryCache(visit, () => cache.set(key, ticket, kept));
    }
  }

  const claim = (visit: Visit, key: string): Promise<string | undefined> =>
    tryCache(visit, () => cache.claim(key, site.pathOf(visit.url), LEASE_MS));

  async function refresh(visit: Visit, key: string, old: CachedPage): Promise<void> {
    const ticket = await claim(visit, key);
    if (!ticket) return;
    // Another server may have finished since the old page was read.
    const latest = await tryCache(visit, () => cache.get(key));
    if (latest && latest.madeAt !== old.madeAt) await tryCache(visit, () => cache.set(key, ticket, latest));
    else await make(visit, key, ticket, old);
  }

  async function makeFirst(visit: Visit, key: string): Promise<Rendered> {
    const underWay = making.get(key);
    if (underWay) return (await underWay.page) ?? make(visit, key, undefined);
    const own = claim(visit, key).then((ticket) => make(visit, key, ticket));
    const entry = {
      path: site.pathOf(visit.url),
      page: own.then(
        (page) => (visit.isPersonal ? undefined : page),
        () => undefined,
      ),
    };
    making.set(key, entry);
    return own.finally(() => making.get(key) === entry && making.delete(key));
  }

  return {
    async serve(visit, maxAge) {
      const key = `${VERSION} ${visit.url.href}`;
      const cached = await tryCache(visit, () => cache.get(key));
      if (!cached) return { ...(await makeFirst(visit, key)), cache: visit.isPersonal ? undefined : 'miss' };
      const isStale = Date.now() - cached.madeAt >= maxAge;
      if (isStale)
        refresh(createVisit(visit.request, visit.url), key, cached).catch((error) => site.fail(error, visit.request));
      return { ...cached, status: 200, cache: isStale ? 'stale' : 'hit' };
    },
    async invalidate(given) {
      // An action's own address has the base in it.
      const paths =
        given === undefined
          ? [given]
          : new Set([normalizePath(given), site.pathOf(new URL(normalizePath(given), 'http://host'))]);
      for (const path of paths) {
        for (const [key, entry] of making) if (path === undefined || entry.path === path) making.delete(key);
        await cache.invalidate(path);
      }
    },
  };
}
