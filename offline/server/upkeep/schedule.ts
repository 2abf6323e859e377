// Prunes without being asked. Each space is claimed in the database, so only one process takes it.
import { badOption } from '../errors';
import type { UpkeepOptions } from '../options';
import type { Backend } from '../space';
import { assertAge, prune } from './prune';

const LONGEST_PAUSE_MS = 600_000;

/** Gives the function that starts it, which gives the one that stops it. */
export function planUpkeep(options: UpkeepOptions | false = {}): (backend: Backend) => () => Promise<void> {
  const { olderThanMs, everyMs = 86_400_000 } = options || {};
  assertAge(olderThanMs ?? 0);
  if (!Number.isFinite(everyMs) || everyMs < 1)
    throw badOption('prune.everyMs must be a number of milliseconds, 1 or more.');
  return (backend) => {
    const { database, onError } = backend;
    let running: Promise<void> | undefined;
    let isStopped = false;
    async function run(): Promise<void> {
      while (options && !isStopped) {
        const [due] = await database.query<{ space: string }>(
          `UPDATE haversack_spaces SET pruned_at = now() WHERE space = (
             SELECT space FROM haversack_spaces WHERE pruned_at < now() - make_interval(secs => $1::float8 / 1000)
             ORDER BY pruned_at LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING space`,
          [everyMs],
        );
        if (!due) break;
        await prune(backend, { olderThanMs, space: due.space });
      }
      if (!isStopped) await database.tidy?.();
    }
    const start = (): void => {
      running ??= run()
        .catch(onError)
        .then(() => (running = undefined));
    };
    const timer = setInterval(start, Math.min(everyMs, LONGEST_PAUSE_MS)).unref();
    return async () => {
      isStopped = true;
      clearInterval(timer);
      await running;
    };
  };
}
