// What a failed request says about who is at fault.
import { SyncError } from '../errors';

/** Whether the server will take no request from this device for now, whatever it holds. */
export function stopsAll(error: unknown): boolean {
  if (!(error instanceof SyncError)) return true;
  return (
    error.retryAfterMs !== undefined ||
    [401, 407, 429].includes(error.status as number) ||
    ['sync/wrong-identity', 'sync/cross-site', 'sync/format'].includes(error.code)
  );
}

/** Whether no answer came from the server. Mostly the link is at fault, but a firewall can also cut a request off. */
export function isUnanswered(error: unknown): boolean {
  return error instanceof SyncError && [undefined, 408, 502, 503, 504].includes(error.status);
}

/** Whether it concerns this request alone, as far as it shows, so that others are worth trying. */
export function isParticular(error: unknown): boolean {
  return !stopsAll(error) && !isUnanswered(error);
}

export function isDiskFull(error: unknown): boolean {
  return (error as SyncError | undefined)?.code === 'offline/storage-full';
}
