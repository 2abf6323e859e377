import ky, { isHTTPError } from 'ky';
import type { Answer } from './attempt';
import type { RetryOptions } from './client-types';
import { NetworkError } from './errors';

/** Repeats `send` while an idempotent request fails in a way that may pass, and gives the last answer. */
export async function withRetries(
  request: Request,
  send: (request: Request) => Promise<Answer>,
  retry: number | RetryOptions = {},
  signal?: AbortSignal,
): Promise<Answer> {
  const { limit = 2, delayMs = 300, maxRetryAfterMs = 10_000 } = typeof retry === 'number' ? { limit: retry } : retry;
  let answer: Answer | undefined;
  try {
    await ky(request, {
      signal,
      // ky's limit ends with the headers, so each attempt keeps its own.
      timeout: false,
      retry: {
        limit,
        delay: (count) => delayMs * 2 ** (count - 1),
        maxRetryAfter: maxRetryAfterMs,
        // `undefined` leaves it to ky's list of statuses.
        shouldRetry: ({ error }) => (isHTTPError(error) ? undefined : error instanceof NetworkError),
      },
      fetch: async (copy) => {
        answer = await send(copy as Request);
        return answer.response;
      },
    });
  } catch (error) {
    if (!isHTTPError(error) || error.response !== answer?.response) throw error;
  }
  return answer as Answer;
}
