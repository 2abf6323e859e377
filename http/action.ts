import { batch, computed, type ReadonlySignal, signal, untrack } from '../runtime/index';
import type { Task } from '../runtime/internal';
import { currentCache, expireKeys } from './cache';
import { addOverlay } from './overlays';
import { taskOf } from './resource';
import type { Resource } from './resource-types';

/** What an input does to one resource. `apply` must not change `value`, and may be called many times. */
export interface Optimistic<Value, Input> {
  resource: Resource<Value>;
  apply(value: NoInfer<Value>, input: Input): NoInfer<Value>;
}

export interface ActionOptions<Input, Result, Values extends readonly unknown[] = unknown[]> {
  optimistic?: { [K in keyof Values]: Optimistic<Values[K], Input> };
  /** Key prefixes to invalidate when it ends. That includes a failure, since the server may have acted all the same. */
  invalidates?: readonly unknown[] | ((input: Input) => readonly unknown[]);
  onSuccess?(result: Result, input: Input): void;
  onError?(error: unknown, input: Input): void;
}

export interface Action<Input, Result> {
  /** Resolves or rejects as the function does. A failure is in `error()` too, so the promise needs no handler. */
  execute(input: Input): Promise<Result>;
  /** Whether any call is under way. */
  readonly loading: ReadonlySignal<boolean>;
  /** The last failure, until the next call. */
  readonly error: ReadonlySignal<unknown>;
  /** The result of the latest call that has succeeded. */
  readonly data: ReadonlySignal<Result | undefined>;
}

/**
 * Wraps a write. Its optimistic edits show at once, over the confirmed data, and a failure removes only its own.
 * @example
 * const rename = createAction((name: string) => http.patch('/me', { name }), {
 *   optimistic: [{ resource: me, apply: (user, name) => ({ ...user, name }) }],
 *   invalidates: ['me'],
 * });
 */
export function createAction<Result, Input = void, Values extends readonly unknown[] | [] = []>(
  fn: (input: Input) => Result | PromiseLike<Result>,
  options: ActionOptions<NoInfer<Input>, NoInfer<Result>, Values> = {},
): Action<Input, Result> {
  const { invalidates = [], onSuccess, onError } = options;
  const optimistic = (options.optimistic ?? []) as readonly Optimistic<unknown, Input>[];
  const cache = currentCache();
  const running = signal(0);
  const error = signal<{ error: unknown; era: number } | undefined>(undefined);
  const data = signal<{ result: Result; call: number; era: number } | undefined>(undefined);
  let calls = 0;

  async function run(input: Input): Promise<Result> {
    const [call, era] = [++calls, cache.era.peek()];
    const edits = optimistic.map(({ resource, apply }): [Task<unknown>, (value: unknown) => unknown] => {
      const task = taskOf(resource);
      // Tried once here, so that one which throws fails this call rather than every reader of the resource.
      if (task.state.peek().result) apply(resource.peek(), input);
      return [task, (value) => apply(value, input)];
    });
    const settlers = batch(() => {
      running.update((count) => count + 1);
      error.set(undefined);
      return edits.map(([task, apply]) => addOverlay(task, apply));
    });
    const [outcome] = await Promise.allSettled([(async () => fn(input))()]);
    batch(() => {
      running.update((count) => count - 1);
      // After a sign-out, the answer is nobody's.
      if (era !== cache.era.peek()) return;
      for (const settle of settlers) settle(outcome.status === 'fulfilled');
      try {
        if (outcome.status === 'rejected') {
          error.set({ error: outcome.reason, era });
          onError?.(outcome.reason, input);
        } else {
          data.update((latest) => (latest && latest.call > call ? latest : { result: outcome.value, call, era }));
          onSuccess?.(outcome.value, input);
        }
      } finally {
        for (const prefix of typeof invalidates === 'function' ? invalidates(input) : invalidates)
          expireKeys(cache, prefix);
      }
    });
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  }

  return {
    execute(input) {
      const done = untrack(() => run(input));
      // What `error()` does not show, such as a callback that threw, must not pass unseen.
      done.catch((thrown) => {
        if (thrown !== error.peek()?.error) console.error(thrown);
      });
      return done;
    },
    loading: computed(() => running() > 0),
    error: computed(() => (error()?.era === cache.era() ? error()?.error : undefined)),
    data: computed(() => (data()?.era === cache.era() ? data()?.result : undefined)),
  };
}
