import { isFromOwnSite } from '../../runtime/internal';
import { FORMAT_HEADER, HIDDEN_HEADER } from '../protocol/messages';
import { RefusedError } from './errors';

const EXPOSED = [
  FORMAT_HEADER,
  HIDDEN_HEADER,
  'etag',
  'location',
  'retry-after',
  'accept-ranges',
  'content-disposition',
  'content-range',
  'repr-digest',
  'tus-checksum-algorithm',
  'tus-extension',
  'tus-max-size',
  'tus-resumable',
  'tus-version',
  'upload-length',
  'upload-offset',
];

/** Refuses a request that another site's page made, since the browser attaches the user's cookies to it. */
export function assertOwnSite(request: Request, origins: readonly string[]): void {
  if (isFromOwnSite(request, origins)) return;
  const origin = request.headers.get('origin') ?? 'another site';
  throw new RefusedError('sync/cross-site', `Pages of ${origin} may not write here. See "origins".`);
}

/** The headers that let a listed origin's page read a reply. */
export function corsHeaders(request: Request, origins: readonly string[]): Record<string, string> {
  const origin = request.headers.get('origin');
  if (origin === null || !origins.includes(origin)) return {};
  return {
    'access-control-allow-origin': origin,
    'access-control-allow-credentials': 'true',
    'access-control-allow-methods': 'GET, HEAD, POST, PUT, PATCH, DELETE',
    'access-control-allow-headers': request.headers.get('access-control-request-headers') ?? 'content-type',
    'access-control-expose-headers': EXPOSED.join(', '),
    'access-control-max-age': '600',
    vary: 'origin',
  };
}
