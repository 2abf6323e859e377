import { execute, reader, refresh } from './evaluate';
import { clock, track } from './links';
import { type ComputedNode, type Source, STALE } from './nodes';
import { createNode, nearestScope } from './scope';

/** Whether a computed or an effect is recording reads, so that a signal for it is worth making. */
export function isTracking(): boolean {
  return reader !== undefined;
}

/**
 * Lets a computed that works incrementally keep depending on what its earlier steps read, where an ordinary run
 * would drop whatever it does not read again.
 */
export class Reads {
  readonly #seen = new Map<Source, unknown>();

  /** Runs `fn`, adding its reads to the set. Call `follow` afterwards. */
  record(fn: () => void): void {
    const probe = createNode(nearestScope(), 0);
    try {
      execute(probe, fn);
    } finally {
      for (let link = probe.deps; link; link = link.nextDep) this.#seen.set(link.source, link.seen);
    }
  }

  /** Whether anything in the set has changed since it was read. */
  changed(): boolean {
    for (const [source, seen] of this.#seen) {
      if (source.flags & STALE && (source as ComputedNode).checkedAt !== clock) refresh(source as ComputedNode);
      if (!Object.is(source.value, seen)) return true;
    }
    return false;
  }

  /** Makes the running computed depend on the whole set. */
  follow(): void {
    for (const [source, seen] of this.#seen) {
      const link = reader && track(source, reader);
      if (link) link.seen = seen;
    }
  }
}
