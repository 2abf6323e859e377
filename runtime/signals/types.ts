/** A value that can be read and watched. */
export interface ReadonlySignal<T> {
  /** Reads the value. A computed, effect or view that does so follows its changes. */
  (): T;
  /** Reads the value without following it. */
  peek(): T;
}

/** A value that can be read, watched and written. */
export interface Signal<T> {
  /** Writes the value, as `set` does. */
  (value: T): void;
  /** Reads the value. A computed, effect or view that does so follows its changes. */
  (): T;
  /** Reads the value without following it. */
  peek(): T;
  /** Writes the value. A function is stored as it is. Unlike the other methods, `set` can be passed around alone. */
  set(value: T): void;
  /** Writes what `derive` makes of the current value. */
  update(derive: (current: T) => T): void;
}

export interface SignalOptions<T> {
  /** Whether a new value counts as no change. `Object.is` by default; with `false`, every value is a change. */
  equals?: false | ((previous: T, next: T) => boolean);
}

/** A fixed value, or a function (such as a signal) that gives the current one. */
export type Live<T> = T | (() => T);
