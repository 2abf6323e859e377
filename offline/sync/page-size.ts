// A link that keeps dropping may never carry a whole page, so pages are asked for in a size that has got through.
import type { SyncError } from '../errors';
import { TimedOut } from './request';

const [LARGEST, SMALLEST] = [1_048_576, 8192];
const TRIES = 4;

/** Gets the most bytes to ask for, unless any size will do, and what to call once the server has begun to answer. */
type Fetch<T> = (bytes: number | undefined, onAnswer: () => void) => Promise<T>;

export function createPageSizer(): <T>(fetchPage: Fetch<T>) => Promise<T> {
  let bytes = LARGEST;
  return async (fetchPage) => {
    for (let tries = 1; ; tries++) {
      let hasBegun = false;
      try {
        const page = await fetchPage(bytes < LARGEST ? bytes : undefined, () => (hasBegun = true));
        bytes = Math.min(Math.ceil(bytes * 1.25), LARGEST);
        return page;
      } catch (error) {
        if (!hasBegun || !['offline/network', 'offline/bad-reply'].includes((error as SyncError).code)) throw error;
        bytes = Math.max(bytes >> 2, SMALLEST);
        if (tries === TRIES || error instanceof TimedOut) throw error;
      }
    }
  };
}
