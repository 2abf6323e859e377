import { UnavailableError } from './errors';
import type { Session } from './options';

const MINUTE_MS = 60_000;

/** Gives the function that counts a request. A user may spend a minute's worth at once, and it comes back evenly. */
export function createRateLimit(perMinute: number): (session: Session) => void {
  const costMs = MINUTE_MS / perMinute;
  /** When each user will have their whole allowance again. */
  const restedAt = new Map<string, number>();
  let sweptAt = 0;
  return ({ space, user }) => {
    const now = performance.now();
    if (now - sweptAt > MINUTE_MS) {
      for (const [name, time] of restedAt) if (time < now) restedAt.delete(name);
      sweptAt = now;
    }
    const name = `${space}\0${user}`;
    const debtMs = Math.max((restedAt.get(name) ?? 0) - now, 0) + costMs;
    if (debtMs > MINUTE_MS) {
      const seconds = Math.ceil((debtMs - MINUTE_MS) / 1000);
      const message = `You have made more than ${perMinute} requests in a minute. Try again in ${seconds} s.`;
      throw new UnavailableError('sync/rate-limit', message, seconds);
    }
    restedAt.set(name, now + debtMs);
  };
}
