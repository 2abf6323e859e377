/**
 * An input may have changed. Writes set it on watched nodes. A computed that nobody watches hears of no
 * writes, so it carries the flag for good and relies on `checkedAt`.
 */
export const STALE = 1;
/** Must run, with no need for a check: it never has, or a signal that it read now differs. */
export const DIRTY = 2;
/** Being checked or run. Reading a computed now is a cycle. */
export const BUSY = 4;
/** A computed whose `value` is a {@link Failure}. */
export const FAILED = 8;
/** Every link in `deps` is also in its source's `subs`. */
export const WATCHED = 16;
export const COMPUTED = 32;
/** A computed whose `owner` is a scope of its own rather than the one it was made under. */
export const OWNS = 64;
/** A computed whose run was cut short to keep the stack shallow. */
export const PAUSED = 128;
export const DISPOSED = 256;
/** An effect that reruns in a microtask. */
export const DEFERRED = 512;

export type Cleanup = () => void;

/** One read: an edge that sits in the reader's list of inputs and, while that is watched, in the source's readers. */
export interface Link {
  source: Source;
  reader: Reader;
  /** The value that was read. Comparing values, not versions, makes a write that is undone cost nothing. */
  seen: unknown;
  nextDep: Link | undefined;
  prevSub: Link | undefined;
  nextSub: Link | undefined;
}

export interface Source {
  flags: number;
  value: unknown;
  /** The last run that read this, so that repeated reads make one link. */
  readBy: number;
  subs: Link | undefined;
  lastSub: Link | undefined;
}

export interface Reader {
  flags: number;
  deps: Link | undefined;
  /**
   * In a run, the last link that it has confirmed. In a check, the link by which the check came down here: its stack,
   * kept off the call stack.
   */
  cursor: Link | undefined;
  run: number;
}

export interface ComputedNode extends Source, Reader {
  fn: () => unknown;
  /** The clock when this was last known to be right. */
  checkedAt: number;
  owner: Scope | undefined;
}

/** A node of the ownership tree. An effect is a scope with a function. */
export interface Scope extends Reader {
  fn: (() => unknown) | undefined;
  parent: Scope | undefined;
  lastChild: Scope | undefined;
  prev: Scope | undefined;
  next: Scope | undefined;
  cleanups: Cleanup[] | undefined;
  context: Map<unknown, unknown> | undefined;
}

export interface Failure {
  error: unknown;
}
