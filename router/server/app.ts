import { toLocal } from '../history';
import { ACTION_PARAM, type ActionAnswer, DATA_PARAM, ENHANCED_HEADER, VERSION } from '../pages/protocol';
import type { PageRoute } from '../pages/types';
import { withParam } from '../query/search';
import { indexActions, runAction } from './actions';
import { DEFAULT_DOCUMENT, fillDocument } from './document';
import { CLEAR_FLASH, readFlash, toFlash } from './flash';
import { createMemoryPageCache } from './memory-cache';
import type { AppOptions } from './options';
import { type Posted, type Rendered, renderPage, serialize } from './render-page';
import { createRevalidation } from './revalidation';
import { createSite } from './site';
import { createVisit, type Visit } from './visit';

export interface App {
  /** Answers a request for a page, for its data, or to a form action. It can be passed around alone. */
  fetch(request: Request): Promise<Response>;
  /** Drops the cached pages of a path, whatever their query, or with no path all of them. */
  invalidate(path?: string): Promise<void>;
}

/** The visitor has gone. No browser sees this status, but a log may. */
const CLIENT_CLOSED = 499;

/**
 * Makes a server for pages and form actions.
 * @example const app = createApp({ pages, actions }); hono.all('*', (c) => app.fetch(c.req.raw));
 */
export function createApp(options: AppOptions): App {
  const { document = DEFAULT_DOCUMENT } = options;
  const site = createSite(options);
  const actions = indexActions(options.actions);
  const { serve, invalidate } = createRevalidation(site, options.cache ?? createMemoryPageCache());

  async function toDocument(visit: Visit, page: Rendered, posted?: Posted): Promise<Response> {
    if (page.location) return toRedirect(visit, page.location);
    const shown = posted && JSON.stringify({ name: posted.action.name, result: serialize(posted.result, 'An action') });
    const boot = `{"page":${page.data}${shown ? `,"posted":${shown}` : ''}}`;
    const around = typeof document === 'string' ? document : await document(visit.request);
    return respond(visit, page.status, 'text/html', fillDocument(around, page.title, page.body, boot));
  }

  async function get(visit: Visit, dataOnly: boolean): Promise<Response> {
    const { request, url } = visit;
    const posted = dataOnly ? undefined : readFlash(request, url, actions);
    if (posted) {
      visit.isPersonal = true;
      visit.headers.append('set-cookie', CLEAR_FLASH);
    }
    const routes = site.match(url)?.map(({ route }): PageRoute => route) ?? [];
    // A page from the cache would pass by its guards.
    const revalidate = posted || routes.some(({ guard }) => guard) ? undefined : routes.at(-1)?.revalidate;
    const page: Rendered & { cache?: string } = await (revalidate
      ? serve(visit, revalidate.maxAge)
      : renderPage(site, visit, { dataOnly, posted, signal: request.signal }));
    if (page.cache) visit.headers.set('x-haversack-cache', page.cache);
    if (dataOnly) return respond(visit, page.location ? 200 : page.status, 'application/json', page.data);
    return toDocument(visit, page, posted);
  }

  async function post(visit: Visit, name: string): Promise<Response> {
    const { request, url } = visit;
    visit.isPersonal = true;
    const outcome = await runAction(site, visit, actions.get(name), invalidate);
    const answer = (status: number, fields: Partial<ActionAnswer>): Response =>
      respond(visit, status, 'application/json', JSON.stringify({ haversack: VERSION, ...fields }));
    const isEnhanced = request.headers.has(ENHANCED_HEADER);
    if (outcome.kind === 'redirected') {
      const { destination, location } = site.resolve(outcome.to, url);
      return isEnhanced ? answer(200, { redirect: destination }) : toRedirect(visit, location);
    }
    if (isEnhanced) return answer(outcome.status, { result: serialize(outcome.result, 'An action') });
    if (outcome.kind === 'refused') return respond(visit, outcome.status, 'text/plain', outcome.result.error);
    const flash = outcome.status < 500 && toFlash(outcome, url);
    if (flash) {
      visit.headers.append('set-cookie', flash);
      return toRedirect(visit, toLocal(url));
    }
    // A crash keeps its status, and what is too long for a cookie must not be lost: the page itself is the answer.
    const page = await renderPage(site, visit, { posted: outcome });
    return toDocument(visit, { ...page, status: Math.max(page.status, outcome.status) }, outcome);
  }

  async function fetch(request: Request): Promise<Response> {
    const url = new URL(request.url);
    const [dataOnly, action] = [url.searchParams.has(DATA_PARAM), url.searchParams.get(ACTION_PARAM)];
    for (const param of [DATA_PARAM, ACTION_PARAM]) {
      if (url.searchParams.has(param)) url.search = withParam(url.search, param, []);
    }
    const visit = createVisit(request, url);
    try {
      if (request.method === 'GET' || request.method === 'HEAD') return await get(visit, dataOnly);
      if (request.method === 'POST' && action !== null) return await post(visit, action);
      visit.headers.set('allow', 'GET, HEAD');
      return respond(visit, 405, 'text/plain', 'Only a form action can be posted to.');
    } catch (error) {
      if (request.signal.aborted) return new Response(null, { status: CLIENT_CLOSED });
      const { status, message } = site.fail(error, request);
      return respond(visit, status, 'text/plain', message);
    }
  }

  return { fetch, invalidate };
}

function toRedirect(visit: Visit, location: string): Response {
  visit.headers.set('location', location);
  return respond(visit, visit.request.method === 'POST' ? 303 : 302, 'text/plain', '');
}

function respond({ request, headers, isPersonal }: Visit, status: number, type: string, body: string): Response {
  headers.set('content-type', `${type}; charset=utf-8`);
  headers.set('x-content-type-options', 'nosniff');
  // Never for a shared cache, which could not know of an invalidation.
  if (!headers.has('cache-control'))
    headers.set('cache-control', isPersonal ? 'private, no-store' : 'private, no-cache');
  return new Response(request.method === 'HEAD' ? null : body, { status, headers });
}
