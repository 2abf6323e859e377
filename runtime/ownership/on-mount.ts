import { untrack } from '../signals/evaluate';
import { DIRTY, type Scope, STALE, WATCHED } from '../signals/nodes';
import { batch, depth, enqueue, hasBacklog } from '../signals/scheduler';
import { createChild, createNode, owningScope } from '../signals/scope';
import { type Context, inject } from './context';

/** Whether the views under an owner are on show. They are not while they are suspended, nor ever on a server. */
export const OnShow: Context<() => boolean> = { fallback: [() => true] };

const pending: Scope[] = [];

/**
 * Runs `fn` once, when the view that is being built is in place and waiting effects have run; outside a view or a
 * batch, in a microtask. A function that `fn` returns is called when the owner ends.
 * @example onMount(() => input.focus());
 */
export function onMount(fn: () => unknown): void {
  const isOnShow = inject(OnShow);
  // It follows `isOnShow` only until it has run.
  const job = createChild(owningScope(), WATCHED, () => (untrack(isOnShow) ? untrack(fn) : isOnShow()));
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
