// Of a browser's six HTTP/1.1 connections to a server, event streams may take two. Files get three, for all of a tab's
// databases together, which leaves one for the edits and the rest of the site.
import { perRealm } from '../../runtime/internal';

const FOR_FILES = 3;

/** Runs a request for a piece of a file when its turn has come. */
export type TakeTurn = <T>(run: () => Promise<T>) => Promise<T>;

const createQueues = (): Map<string, TakeTurn> => new Map();

export function resolveUrl(url: string): { origin: string; href: string } {
  try {
    return new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href ?? 'http://host');
  } catch {
    // A page such as about:blank is no base, and the app's own fetch may know what the address means.
    return { origin: '', href: url };
  }
}

export function turnsAt(url: string): TakeTurn {
  const [queues, { origin }] = [perRealm(createQueues), resolveUrl(url)];
  const queue = queues.get(origin) ?? createQueue();
  queues.set(origin, queue);
  return queue;
}

function createQueue(): TakeTurn {
  const waiting: (() => void)[] = [];
  let free = FOR_FILES;
  return async (run) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await run();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}
