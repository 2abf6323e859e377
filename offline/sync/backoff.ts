const FIRST_MS = 1000;
const LONGEST_MS = 60_000;

/** How long to wait after so many failures in a row. The jitter keeps devices that failed together from returning together. */
export function backoffMs(failures: number, retryAfterMs = 0): number {
  const ceiling = Math.min(FIRST_MS * 2 ** (failures - 1), LONGEST_MS);
  return retryAfterMs + ceiling * (retryAfterMs ? Math.random() : 0.5 + Math.random() / 2);
}

const FIRST_SETBACK_MS = 4000;
const LONGEST_SETBACK_MS = 86_400_000;

/** How long a transfer waits after so many tries that threw bytes away. Each may cost the whole file, so it is steep. */
export function setbackMs(setbacks: number): number {
  return Math.min(FIRST_SETBACK_MS * 8 ** (setbacks - 1), LONGEST_SETBACK_MS) * (0.5 + Math.random() / 2);
}

/** No wait is longer unless it says so, so one that seems to be was set before the device's clock was put back. */
export const LONGEST_WAIT_MS = 3_660_000;

/** @param waitMs how long the wait was when it began */
export function msUntil(time: number, waitMs = 0): number {
  const ms = time - Date.now();
  return ms > 0 && ms <= Math.max(waitMs, LONGEST_WAIT_MS) ? ms : 0;
}

export function isDue(time: number, waitMs = 0): boolean {
  return msUntil(time, waitMs) === 0;
}
