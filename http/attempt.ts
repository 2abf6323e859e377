import { type Content, readBody } from './body';
import type { HttpClientOptions, Interceptor } from './client-types';
import { NetworkError, TimeoutError } from './errors';

export interface Answer extends Content {
  response: Response;
}

interface AttemptOptions {
  interceptors: readonly Interceptor[];
  fetch: NonNullable<HttpClientOptions['fetch']>;
  timeout: number | false;
  signal: AbortSignal | undefined;
}

/** A longer delay overflows `setTimeout`, which then fires at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** Sends a request once, through the interceptors, and reads the whole answer within the time limit. */
export async function attempt(request: Request, options: AttemptOptions): Promise<Answer> {
  const { interceptors, fetch, timeout, signal: callerSignal } = options;
  callerSignal?.throwIfAborted();
  const controller = new AbortController();
  const { signal } = controller;
  // Raced with each step, since an interceptor or a custom `fetch` may ignore the signal.
  const aborted = new Promise<never>((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  const unlinks: (() => void)[] = [];
  /** Stands in for `AbortSignal.any`, which Safari lacks before 17.4. The link lasts until the attempt ends. */
  const link = (source: AbortSignal, target: AbortController): void => {
    const forward = (): void => target.abort(source.reason);
    if (source.aborted) forward();
    source.addEventListener('abort', forward);
    unlinks.push(() => source.removeEventListener('abort', forward));
  };
  if (callerSignal) link(callerSignal, controller);
  const timer = timeout
    ? setTimeout(() => controller.abort(new TimeoutError(request, timeout)), Math.min(timeout, MAX_DELAY_MS))
    : undefined;

  const pass = async (outgoing: Request, index: number): Promise<Response> => {
    const interceptor = interceptors[index];
    if (interceptor) return interceptor(outgoing, (next) => pass(next, index + 1));
    // Given again, since an interceptor may have built a request that does not follow ours.
    const sending = new AbortController();
    for (const source of [signal, outgoing.signal]) link(source, sending);
    const either = sending.signal;
    try {
      either.throwIfAborted();
      return await fetch(outgoing, { signal: either });
    } catch (cause) {
      throw either.aborted ? either.reason : new NetworkError(outgoing, { cause });
    }
  };

  try {
    const response = await Promise.race([aborted, pass(new Request(request, { signal }), 0)]);
    try {
      return { response, ...(await Promise.race([aborted, readBody(response)])) };
    } catch (cause) {
      callerSignal?.throwIfAborted();
      if (!response.ok) return { response, body: undefined };
      throw signal.aborted ? signal.reason : new NetworkError(request, { cause });
    }
  } finally {
    clearTimeout(timer);
    for (const unlink of unlinks) unlink();
  }
}
