/** Safari refuses more than 100 history writes in ten seconds. These allow at most 94. */
const BURST = 10;
const INTERVAL_MS = 120;

export interface Throttle {
  /** Runs the job after `delayMs`, or later if it has run too often; at once if it can. Replaces an earlier request. */
  request(delayMs: number): void;
  cancel(): void;
}

/** Lets `job` run a few times in a row, and then once an interval. */
export function createThrottle(job: () => void): Throttle {
  const allowance = (BURST - 1) * INTERVAL_MS;
  /** When the runs so far would have ended, had each taken an interval. */
  let busyUntil = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const run = (): void => {
    busyUntil = Math.max(busyUntil, Date.now()) + INTERVAL_MS;
    job();
  };
  const cancel = (): void => clearTimeout(timer);
  return {
    cancel,
    request(delayMs) {
      cancel();
      const now = Date.now();
      // The clock may have been set back.
      busyUntil = Math.min(busyUntil, now + allowance + INTERVAL_MS);
      const waitMs = Math.max(delayMs, busyUntil - allowance - now);
      if (waitMs > 0) timer = setTimeout(run, waitMs);
      else run();
    },
  };
}
