import { stringify } from 'devalue';
import { createElement, HaversackError } from '../../runtime/index';
import { renderMarkup } from '../../runtime/internal';
import { createMemoryHistory, toLocal } from '../history';
import { toLoadError } from '../pages/fetch-data';
import type { Action } from '../pages/form-action';
import type { Host } from '../pages/host';
import { type PageData, VERSION } from '../pages/protocol';
import type { PageContext } from '../pages/types';
import type { Core } from '../routes/core';
import { isNotFound, Redirect } from '../routes/outcomes';
import { Router } from '../routes/outlet';
import { createRouter } from '../routes/router';
import { titleOf } from '../routes/screen';
import type { CachedPage } from './page-cache';
import { type Entries, refill } from './refill';
import type { Site } from './site';
import { contextOf, runVisit, type Visit } from './visit';

export interface Rendered extends Omit<CachedPage, 'madeAt'> {
  status: number;
  location?: string;
}

/** A post without JavaScript, whose result the page shows. */
export interface Posted {
  action: Action;
  result: unknown;
  /** What was typed, if the post failed. */
  entries?: Entries;
}

export interface RenderOptions {
  dataOnly?: boolean;
  posted?: Posted;
  /** Gives the loads up. */
  signal?: AbortSignal;
}

/** Runs an address's guards and loads, and draws it. Whatever fails is part of the result. */
export function renderPage(site: Site, visit: Visit, options: RenderOptions): Promise<Rendered> {
  const levels: PageData['levels'] = [];
  const load: Host['load'] = async (run, context) => {
    let usesQuery = false;
    const mark = (): void => {
      usesQuery = true;
    };
    const marked = <T>(value: T): T => {
      mark();
      return value;
    };
    const given = Object.defineProperties(contextOf(visit, mark), {
      params: { value: context.params, enumerable: true },
      signal: { value: context.signal, enumerable: true },
      url: { get: () => marked(new URL(context.url)), enumerable: true },
      search: { get: () => marked(context.search), enumerable: true },
    });
    const data = await run(given as PageContext);
    levels[context.depth] = { data: serialize(data, `The load of ${visit.url.pathname}`), usesQuery };
    return data;
  };
  return runVisit(visit, site.options, load, () => draw(site, visit, levels, options));
}

/** A value as the browser's `unflatten` takes it. */
export function serialize(value: unknown, source: string): unknown {
  try {
    return JSON.parse(stringify(value));
  } catch (cause) {
    const { message, path } = cause as { message: string; path?: string };
    const where = path ? ` at ${path}` : '';
    throw new HaversackError('router/not-serializable', `${source} returned what cannot be sent${where}. ${message}.`, {
      cause,
    });
  }
}

async function draw(site: Site, visit: Visit, levels: PageData['levels'], options: RenderOptions): Promise<Rendered> {
  const { url, request } = visit;
  const { dataOnly, posted, signal } = options;
  let redirect: Redirect | undefined;
  let failure: PageData['failure'];
  const known = new Map<unknown, unknown>();

  function onFailure(error: unknown): unknown {
    if (error instanceof Redirect) redirect ??= error;
    else if (!known.has(error)) {
      const told = site.fail(error, request);
      failure ??= told;
      known.set(error, isNotFound(error) ? error : toLoadError(told.message));
    }
    return known.get(error) ?? toLoadError();
  }

  const routerOptions: Core['options'] = {
    ...site.options,
    routes: site.options.pages,
    history: createMemoryHistory(url.href),
    onFailure,
    onRedirect(to) {
      throw new Redirect(to);
    },
  };
  const router = createRouter(routerOptions) as Core;
  signal?.addEventListener('abort', router.dispose);
  if (signal?.aborted) router.dispose();
  await router.ready;
  signal?.removeEventListener('abort', router.dispose);
  signal?.throwIfAborted();

  const screen = router.screen.peek();
  if (screen.failure) {
    onFailure(screen.failure.error);
    // A load below one that failed may have finished first, and the failure may be what forbids its data.
    const failedAt = screen.loads.findIndex((load) => load.failure);
    if (failedAt >= 0) levels.splice(failedAt);
  }
  let [title, body] = ['', ''];
  if (!dataOnly && !redirect) {
    posted?.action.state.settle(posted.result);
    body = renderMarkup(
      createElement(Router, { router }),
      posted?.entries && ((root) => refill(root, posted.action, posted.entries as Entries)),
    );
    // A layout's view that fails hides what is inside it, so none of that is sent.
    if (failure && !screen.failure) levels.splice(0);
    else title = titleOf(screen) ?? '';
  }
  const target = redirect && site.resolve(redirect.to, url);
  const data: PageData = {
    haversack: VERSION,
    address: toLocal(url),
    levels: target ? [] : levels,
    failure,
    redirect: target?.destination,
  };
  return {
    title,
    body,
    data: JSON.stringify(data),
    status: target ? 302 : (failure?.status ?? 200),
    location: target?.location,
  };
}
