import { FORMAT_HEADER } from '../protocol/messages';
import { RefusedError } from './errors';

/** Refuses a request that another site's page made, since the browser attaches the user's cookies to it. */
export function assertOwnSite(request: Request, origins: readonly string[]): void {
  const origin = request.headers.get('origin');
  if (origin !== null && origins.includes(origin)) return;
  // Browsers send Sec-Fetch-Site to secure origins only. With neither header, the sender is not a page.
  const site = request.headers.get('sec-fetch-site');
  const isOwn =
    site !== null ? site === 'same-origin' || site === 'none' : origin === null || isOwnHost(origin, request);
  if (!isOwn)
    throw new RefusedError(
      'sync/cross-site',
      `Pages of ${origin ?? 'another site'} may not write here. See "origins".`,
    );
}

function isOwnHost(origin: string, request: Request): boolean {
  const hosts = [new URL(request.url).host, request.headers.get('host')];
  return URL.canParse(origin) && hosts.includes(new URL(origin).host);
}

/** The headers that let a listed origin's page read a reply. */
export function corsHeaders(request: Request, origins: readonly string[]): Record<string, string> {
  const origin = request.headers.get('origin');
  if (origin === null || !origins.includes(origin)) return {};
  return {
    'access-control-allow-origin': origin,
    'access-control-allow-credentials': 'true',
    'access-control-allow-methods': 'GET, POST, PUT, PATCH, DELETE',
    'access-control-allow-headers': request.headers.get('access-control-request-headers') ?? 'content-type',
    'access-control-expose-headers': `${FORMAT_HEADER}, etag, location, retry-after`,
    'access-control-max-age': '600',
    vary: 'origin',
  };
}
