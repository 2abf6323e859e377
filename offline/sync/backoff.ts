const FIRST_MS = 1000;
const LONGEST_MS = 60_000;

/** How long to wait after so many failures in a row. The jitter keeps devices that failed together from returning together. */
export function backoffMs(failures: number, retryAfterMs = 0): number {
  const ceiling = Math.min(FIRST_MS * 2 ** (failures - 1), LONGEST_MS);
  return retryAfterMs + ceiling * (retryAfterMs ? Math.random() : 0.5 + Math.random() / 2);
}

/** No wait is longer, so one that seems to be was set before the device's clock was put back. */
const LONGEST_WAIT_MS = 3_660_000;

export function msUntil(time: number): number {
  const ms = time - Date.now();
  return ms > 0 && ms <= LONGEST_WAIT_MS ? ms : 0;
}

export function isDue(time: number): boolean {
  return msUntil(time) === 0;
}
