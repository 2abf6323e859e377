import { onCleanup } from '../ownership/owner';
import { computed } from '../signals/computed';
import { signal } from '../signals/signal';
import type { ReadonlySignal } from '../signals/types';
import { type Load, Task, type TaskState } from './task';

export interface TrackedTask<T> {
  /** The task for the present inputs. It is lazy: the caller keeps it going with an effect. */
  task: ReadonlySignal<Task<T>>;
  /** Loads again, even while disabled, and keeps the result meanwhile. */
  rerun(): void;
}

/**
 * Starts a new task whenever something that `load` read before its first `await` changes, and aborts the last.
 * `load` runs in a computed rather than an effect, so no reader can see new inputs beside the old inputs' task.
 */
export function trackTask<T>(load: Load<T>, enabled: () => boolean, initial?: TaskState<T>['result']): TrackedTask<T> {
  const reruns = signal(0);
  let served = 0;
  let last: Task<T> | undefined;
  let paused = false;
  const task = computed(() => {
    const asked = reruns() !== served;
    const wasPaused = paused;
    served = reruns();
    paused = !enabled();
    const kept = asked || paused || wasPaused ? last?.state.peek().result : undefined;
    const next = new Task(last ? kept : initial);
    last = next;
    onCleanup(() => next.abort());
    if (asked || !paused) next.run(({ signal }) => load(signal));
    return next;
  });
  return { task, rerun: () => reruns.update((count) => count + 1) };
}
