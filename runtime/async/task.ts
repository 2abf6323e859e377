import { shareUnchanged } from '../data/share';
import { inject } from '../ownership/context';
import { OnServer } from '../ownership/server';
import { untrack } from '../signals/evaluate';
import { signal } from '../signals/signal';
import type { Signal } from '../signals/types';

/** Starts a request. It may throw, and may ignore `signal`. */
export type Load<T> = (signal: AbortSignal) => T | PromiseLike<T>;

export interface TaskState<T> {
  readonly loading?: boolean;
  /** A request was given up or the result was declared out of date, and nothing has started since. */
  readonly expired?: boolean;
  /** The last success and its time. It outlives later requests and their failures. */
  readonly result?: { readonly value: T; readonly at: number };
  readonly failure?: { readonly error: unknown };
}

/** One value that is loaded again and again. At most one request is in flight, and only that one can land. */
export class Task<T> {
  readonly state: Signal<TaskState<T>>;
  /** For whoever keeps tasks, to hold what belongs to this one. */
  extra: unknown;
  #controller: AbortController | undefined;

  constructor(result?: TaskState<T>['result']) {
    this.state = signal<TaskState<T>>({ result });
  }

  /**
   * Supersedes the request in flight. `load` is called at once, so the caller follows what it reads. An abort
   * signal is costly to make, so `load` gets something to ask for one.
   */
  run(load: (request: { readonly signal: AbortSignal }) => T | PromiseLike<T>): void {
    const { result } = this.state.peek();
    const controller = new AbortController();
    this.#enter({ result, loading: true }, controller);
    if (inject(OnServer)) return;
    const land = (state: TaskState<T>): void => {
      if (this.#controller !== controller) return;
      // A finished request is not aborted: its value may be a stream that still depends on the signal.
      this.#controller = undefined;
      this.state.set(state);
    };
    let answer: Promise<T>;
    try {
      answer = Promise.resolve(load(controller));
    } catch (error) {
      answer = Promise.reject(error);
    }
    answer.then(
      (value) => land({ result: { value: shareUnchanged(result?.value, value), at: Date.now() } }),
      (error: unknown) => land({ result, failure: { error } }),
    );
  }

  /** Takes `value` in place of whatever is in flight. */
  set(value: T): void {
    this.#enter({ result: { value, at: Date.now() } });
  }

  /** Gives up the request in flight and marks the result as out of date. */
  expire(): void {
    this.#enter({ result: this.state.peek().result, expired: true });
  }

  /** Gives up the request in flight and forgets the result. */
  reset(): void {
    this.#enter({});
  }

  /** Gives up the request in flight without a change of state, for a task that nobody will read again. */
  abort(): void {
    this.#replace();
  }

  #enter(state: TaskState<T>, controller?: AbortController): void {
    // Untracked, since a computed may start a task that it has just made.
    untrack(() => {
      this.#replace(controller);
      this.state.set(state);
    });
  }

  #replace(controller?: AbortController): void {
    const superseded = this.#controller;
    this.#controller = controller;
    superseded?.abort();
  }
}
