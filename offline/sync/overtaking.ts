// A firewall may swallow a request for what it holds. The sign is that a later, empty one is answered first.
import { type Reply, SLOWEST_BYTES_PER_MS, TimedOut } from './request';

const PATIENCE_MS = 4000;
/** How long after the empty request's answer the other's may still come. */
const MARGIN_MS = 1000;

/** A request has no answer, though the server is in reach. */
export class Overtaken extends TimedOut {}

export interface Watched {
  bytes: number;
  signal: AbortSignal;
  send(signal: AbortSignal, onAnswer: () => void): Promise<Reply>;
  /** Resolves to whether the server has answered an empty request. */
  probe(): Promise<boolean>;
}

/** Gives up on such requests long before their timeout. One is left running, to learn whether they are merely slow. */
export function watchForOvertaking(timeoutMs: number): (watched: Watched) => Promise<Reply> {
  let patienceMs = PATIENCE_MS;
  let isOneLeft = false;
  return ({ bytes, signal, send, probe }) =>
    patienceMs * 2 > timeoutMs
      ? send(signal, () => {})
      : new Promise((resolve, reject) => {
          const [controller, started] = [new AbortController(), Date.now()];
          const abort = (): void => controller.abort(signal.reason);
          let state: 'waits' | 'over' | 'left' = 'waits';
          const giveUp = (): void => {
            reject(new Overtaken());
            if (isOneLeft) abort();
            else [isOneLeft, state] = [true, 'left'];
          };
          let timer = setTimeout(
            async () => {
              if ((await probe().catch(() => false)) && state === 'waits') timer = setTimeout(giveUp, MARGIN_MS);
            },
            patienceMs + bytes / SLOWEST_BYTES_PER_MS,
          );
          const stopWaiting = (): void => {
            clearTimeout(timer);
            if (state === 'left') isOneLeft = false;
            state = 'over';
          };
          if (signal.aborted) abort();
          signal.addEventListener('abort', abort);
          send(controller.signal, () => {
            if (state === 'left') patienceMs = 2 * (Date.now() - started);
            stopWaiting();
          })
            .then(resolve, reject)
            .finally(() => {
              stopWaiting();
              signal.removeEventListener('abort', abort);
            });
        });
}
