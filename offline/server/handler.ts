// What every request goes through: its session, its limits, its headers, and the report of how it went.
import { FORMAT_HEADER, PROTOCOL_FORMAT } from '../protocol/messages';
import { tusHeaders } from './attachments/tus';
import { assertName } from './collections';
import { RefusedError, UnavailableError } from './errors';
import type { Events } from './events';
import { createHealthCheck } from './health';
import { problem } from './http';
import type { CommonOptions, RequestReport, Session } from './options';
import { assertOwnSite, corsHeaders } from './origins';
import { createRateLimit } from './rate-limit';
import { isUploadPath, kindOf, route } from './routes';
import { type Backend, Space } from './space';
import { TimeLimit } from './time-limit';

export interface Handler {
  fetch(request: Request): Promise<Response>;
  /** Turns further requests away, and resolves when those under way have ended. */
  close(): Promise<unknown>;
}

export function createHandler(backend: Backend, events: Events, options: CommonOptions<Session>): Handler {
  const { limits, onError } = backend;
  const { authenticate, origins = [], onRequest } = options;
  const basePath = `/${options.basePath ?? 'sync'}/`.replace(/\/+/g, '/');
  const count = createRateLimit(limits.requestsPerMinute);
  const checkHealth = createHealthCheck(backend.database);
  const underWay = new Set<Promise<Response>>();
  let isClosing = false;

  async function answer(
    request: Request,
    path: string | undefined,
    report: RequestReport,
    limit: TimeLimit,
  ): Promise<Response> {
    if (isClosing) throw new UnavailableError('sync/closed', 'The server is stopping.');
    if (path === undefined) throw new RefusedError('sync/not-found', `The sync server is at ${basePath}.`);
    if (request.method === 'OPTIONS') return new Response(null, { status: 204 });
    if (request.method !== 'GET' && request.method !== 'HEAD') assertOwnSite(request, origins);
    else if (path === 'health') return checkHealth();
    const session = await authenticate(request);
    if (!session) throw new RefusedError('sync/unauthenticated', 'Sign in first.');
    assertName('The user that "authenticate" returns', session.user);
    assertName('The space that "authenticate" returns', session.space);
    [report.user, report.space] = [session.user, session.space];
    count(session);
    // An attachment is stored as it arrives, for as long as the link needs.
    if (isUploadPath(path)) limit.stop();
    return route(new Space(backend, session.space, session, { limit, report }), events, request, path);
  }

  function answerFailure(error: unknown, report: RequestReport): Response {
    const isMeant = error instanceof RefusedError || error instanceof UnavailableError;
    if (!isMeant) onError(error);
    const failure = isMeant
      ? error
      : { status: 500, code: 'sync/server-error', message: 'The server failed. Try again later.' };
    report.code = failure.code;
    return problem(failure);
  }

  async function tell(report: RequestReport): Promise<void> {
    await onRequest?.(report);
  }

  return {
    async fetch(request) {
      const start = performance.now();
      const { pathname } = new URL(request.url);
      const path = pathname.startsWith(basePath) ? pathname.slice(basePath.length) : undefined;
      const report: RequestReport = { request, kind: kindOf(path), status: 0, startedAt: Date.now(), durationMs: 0 };
      const limit = new TimeLimit(limits.requestMs);
      const pending = limit.race(answer(request, path, report, limit)).catch((error) => answerFailure(error, report));
      underWay.add(pending);
      const response = await pending.finally(() => underWay.delete(pending));
      const headers = {
        [FORMAT_HEADER]: String(PROTOCOL_FORMAT),
        'cache-control': response.headers.get('cache-control') ?? 'no-store',
        'x-content-type-options': 'nosniff',
        ...(isUploadPath(path ?? '') && tusHeaders(request, limits)),
        ...corsHeaders(request, origins),
      };
      for (const [name, value] of Object.entries(headers)) response.headers.set(name, value);
      if (onRequest) tell({ ...report, status: response.status, durationMs: performance.now() - start }).catch(onError);
      return request.method === 'HEAD' ? new Response(null, response) : response;
    },
    close() {
      isClosing = true;
      return Promise.allSettled(underWay);
    },
  };
}
