/**
 * The real one slows down every promise of the process. The simulated server answers one request at a time, so the
 * latest store is always the right one.
 */
export class AsyncLocalStorage<T> {
  #store: T | undefined;

  getStore(): T | undefined {
    return this.#store;
  }

  run<R>(store: T, run: () => R): R {
    this.#store = store;
    return run();
  }
}
