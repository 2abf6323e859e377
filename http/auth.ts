import type { Interceptor } from './client-types';
import { NetworkError, TimeoutError } from './errors';
import { parseUrl } from './url';

type Token = string | null | undefined;

export interface AuthOptions {
  /** The present bearer token, if any. It is sent only to the origin of `baseUrl`, or else of the page. */
  token: () => Token | Promise<Token>;
  /** Called after a 401, to make `token` give a new one. If it throws, the waiting requests fail with their 401. */
  refresh?: () => unknown;
}

/** Returns a function that makes the interceptor for one call. All of them share each refresh. */
export function createAuth({ token, refresh }: AuthOptions, baseUrl = '/'): () => Interceptor {
  let finished = 0;
  let latest: Promise<boolean> | undefined;
  let refreshing = false;
  let insideRefresh = false;

  async function renew(): Promise<boolean> {
    refreshing = insideRefresh = true;
    const outcome = new Promise((resolve) => resolve(refresh?.()));
    insideRefresh = false;
    try {
      await outcome;
      return true;
    } catch (error) {
      // A lost connection says nothing about the session, so it must not look like a refusal.
      if (error instanceof NetworkError || error instanceof TimeoutError) throw error;
      return false;
    } finally {
      refreshing = false;
      finished++;
    }
  }

  async function sign(request: Request): Promise<Request> {
    const bearer = await token();
    if (bearer) request.headers.set('authorization', `Bearer ${bearer}`);
    return request;
  }

  return () => {
    // The request that `refresh` itself makes would otherwise wait for its own outcome.
    const mayRefresh = refresh && !insideRefresh;
    return async (request, next) => {
      if (request.headers.has('authorization') || new URL(request.url).origin !== parseUrl(baseUrl).origin) {
        return next(request);
      }
      const finishedBefore = finished;
      const response = await next(await sign(request.clone()));
      if (response.status !== 401 || !mayRefresh) return response;
      // A slow 401 for a token that has been replaced since shares the refresh that replaced it.
      if (!refreshing && finished === finishedBefore) latest = renew();
      if (!(await latest)) return response;
      response.body?.cancel().catch(() => {});
      return next(await sign(request));
    };
  };
}
