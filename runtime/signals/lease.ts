import { nextRun } from './evaluate';
import { track, trim } from './links';
import { type ComputedNode, type Reader, STALE, WATCHED } from './nodes';

/** A reader that is always stale, and so is never queued. */
const tenant: Reader = { flags: WATCHED | STALE, deps: undefined, cursor: undefined, run: 0 };

/**
 * Watches a computed until the next microtask. Unwatched, it must check all its inputs after any write at all. One
 * that has just done so for nothing is spared that for the rest of the task, and can still be collected afterwards.
 */
export function lease(node: ComputedNode): void {
  if (tenant.deps === undefined) {
    tenant.run = nextRun();
    queueMicrotask(() => {
      tenant.cursor = undefined;
      trim(tenant);
    });
  }
  track(node, tenant);
}
