import { createMemoryHistory, toLocal } from '../history';
import type { Destination } from '../pages/protocol';
import { createAddresses } from '../routes/addresses';
import { createMatcher, type Matched, split } from '../routes/match';
import { isNotFound } from '../routes/outcomes';
import type { AppOptions } from './options';

/** What every request to an app has in common. */
export interface Site {
  options: AppOptions;
  match(url: URL): Matched[] | undefined;
  /** One spelling for all the ways to write a path. The base is left out. */
  pathOf(url: URL): string;
  /** Where a redirect leads: for the browser's router, and as a `Location`. */
  resolve(to: string, from: URL): { destination: Destination; location: string };
  /** Reports a failure, and gives what a visitor may know of it. */
  fail(error: unknown, request: Request): { status: number; message: string };
}

export function createSite(options: AppOptions): Site {
  const addresses = createAddresses(createMemoryHistory(), options.base);
  const matchPath = createMatcher(options.pages);
  const match: Site['match'] = (url) => {
    const path = addresses.pathOf(url);
    return path === undefined ? undefined : matchPath(path);
  };
  return {
    options,
    match,
    pathOf: (url) => normalizePath(addresses.pathOf(url) ?? url.pathname),
    resolve(to, from) {
      const inside = addresses.resolve(to, from);
      const url = inside ?? new URL(to, from);
      // Behind a proxy the request's own origin is not the visitor's, so it is left out.
      const location = url.origin === from.origin ? toLocal(url) : url.href;
      const route =
        inside &&
        match(inside) &&
        toLocal(new URL(from.origin + addresses.pathOf(inside) + inside.search + inside.hash));
      return { location, destination: { to: route || location, isOutside: !route } };
    },
    fail(error, request) {
      if (isNotFound(error)) return { status: 404, message: 'Page not found' };
      if (options.onError) options.onError(error, request);
      else console.error(error);
      return { status: 500, message: __DEV__ ? String(error) : 'Something went wrong on the server.' };
    },
  };
}

export function normalizePath(path: string): string {
  return `/${split(path.split(/[?#]/)[0] as string)
    .map(encodeURIComponent)
    .join('/')}`;
}
