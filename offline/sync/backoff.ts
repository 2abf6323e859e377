const FIRST_MS = 1000;
const LONGEST_MS = 60_000;

/** How long to wait after so many failures in a row. The jitter keeps devices that failed together from returning together. */
export function backoffMs(failures: number, retryAfterMs = 0): number {
  const ceiling = Math.min(FIRST_MS * 2 ** (failures - 1), LONGEST_MS);
  return retryAfterMs + ceiling * (retryAfterMs ? Math.random() : 0.5 + Math.random() / 2);
}
