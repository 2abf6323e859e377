import { untrack } from '../signals/evaluate';
import { DIRTY, type Scope, STALE } from '../signals/nodes';
import { batch, depth, enqueue, hasBacklog } from '../signals/scheduler';
import { createChild, createNode, owningScope } from '../signals/scope';

const pending: Scope[] = [];

/**
 * Runs `fn` once, when the view that is being built is in place and waiting effects have run; outside a view or a
 * batch, in a microtask. A function that `fn` returns is called when the owner ends.
 * @example onMount(() => input.focus());
 */
export function onMount(fn: () => unknown): void {
  const job = createChild(owningScope(), 0, () => untrack(fn));
  if (depth > 0) hold(job);
  else queueMicrotask(() => batch(() => hold(job)));
}

function hold(job: Scope): void {
  if (pending.push(job) === 1) queueRelease();
}

/** Goes to the back of the queue until it is the last one there. */
function queueRelease(): void {
  enqueue(createNode(undefined, STALE | DIRTY, () => (hasBacklog() ? queueRelease() : release())));
}

function release(): void {
  for (const job of pending.splice(0)) {
    job.flags |= STALE | DIRTY;
    enqueue(job);
  }
}
