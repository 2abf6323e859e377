import { batch, type Signal, signal, untrack } from '../runtime/index';
import type { Task, TaskState } from '../runtime/internal';

interface Overlay {
  apply(value: unknown): unknown;
  succeeded?: boolean;
}

/** A task's optimistic edits, oldest first. */
export type Overlays = Signal<readonly Overlay[]>;

/**
 * While a task has overlays it is not fetched, since nobody could tell whether an answer already includes an edit that
 * is on its way. What falls due meanwhile is fetched after the last has settled.
 */
export function overlaysOf<T>(task: Task<T>): Overlays {
  task.extra ??= signal<readonly Overlay[]>([]);
  return task.extra as Overlays;
}

export function withOverlays<T>(task: Task<T>, state: TaskState<T>): TaskState<T> {
  const overlays = overlaysOf(task)();
  const { result } = state;
  if (overlays.length === 0 || !result) return state;
  return {
    ...state,
    result: { ...result, value: overlays.reduce<unknown>((value, { apply }) => apply(value), result.value) as T },
  };
}

/** Takes a value as confirmed. It includes the edits that have succeeded, and the others stay over it. */
export function confirm<T>(task: Task<T>, value: T): void {
  const overlays = overlaysOf(task);
  if (overlays.peek().length === 0) {
    task.set(value);
    return;
  }
  const { expired } = task.state.peek();
  batch(() => {
    task.set(value);
    if (expired) task.expire();
    overlays.update((list) => list.filter(({ succeeded }) => !succeeded));
  });
}

/** Lays an edit over a task's value, and returns the function to call with its outcome. */
export function addOverlay(task: Task<unknown>, apply: Overlay['apply']): (succeeded: boolean) => void {
  const { result, loading } = task.state.peek();
  // With no value to edit yet, the first load goes on, and is repeated in case it missed the edit.
  if (!result) return () => void (task.state.peek().result || task.state.peek().loading ? task.expire() : undefined);
  const overlays = overlaysOf(task);
  const overlay: Overlay = { apply };
  overlays.update((list) => [...list, overlay]);
  if (loading) task.expire();
  return (succeeded) => {
    overlay.succeeded = succeeded;
    overlays.update((list) => list.filter((each) => succeeded || each !== overlay));
    // Edits become confirmed in the order in which they were made, or an earlier one would show over a later.
    for (let first = overlays.peek()[0]; first?.succeeded; first = overlays.peek()[0]) {
      const { apply } = first;
      overlays.update((list) => list.slice(1));
      task.state.update((state) => ({
        ...state,
        result: state.result && { ...state.result, value: untrack(() => apply(state.result?.value)) },
      }));
    }
  };
}
