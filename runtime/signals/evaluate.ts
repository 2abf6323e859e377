import { clock, trim } from './links';
import { BUSY, type ComputedNode, DIRTY, FAILED, type Link, PAUSED, type Scope, STALE, WATCHED } from './nodes';

/** The computed or effect that is recording its reads. It also owns whatever is made meanwhile. */
export let reader: ComputedNode | Scope | undefined;
/** The owner while nothing records reads. */
export let holder: ComputedNode | Scope | undefined;
/** Numbers every run of a computed or an effect. */
export let runs = 0;
/** How many computeds are running inside one another. */
export let nesting = 0;

export function nextRun(): number {
  return ++runs;
}

/** Runs `fn` under `owner`, recording no reads. */
export function within<T>(owner: ComputedNode | Scope | undefined, fn: () => T): T {
  const outerReader = reader;
  const outerHolder = holder;
  reader = undefined;
  holder = owner;
  try {
    return fn();
  } finally {
    reader = outerReader;
    holder = outerHolder;
  }
}

/**
 * Runs `fn` without subscribing to what it reads, and returns its result.
 * @example effect(() => search(query(), untrack(settings)));
 */
export function untrack<T>(fn: () => T): T {
  return reader ? within(reader, fn) : fn();
}

/** The `peek` method of every signal and computed. */
export function peek<T>(this: () => T): T {
  return untrack(this);
}

/** Calls an effect's function, recording its reads. */
export function execute(effect: Scope, fn: () => unknown): unknown {
  const outer = reader;
  effect.flags = (effect.flags & ~DIRTY) | BUSY;
  effect.cursor = effect.context = undefined;
  effect.run = ++runs;
  reader = effect;
  try {
    return fn();
  } finally {
    reader = outer;
    effect.flags &= ~BUSY;
    trim(effect);
  }
}

/**
 * Brings a stale computed up to date. Inputs are checked in the order in which they were read, and the first
 * that differs ends the check, so a branch that is no longer taken never runs. The walk is a loop, at any depth,
 * and one function because it is the hottest in the package.
 */
export function refresh(target: ComputedNode): void {
  const outerReader = reader;
  const outerNesting = nesting++;
  let node = target;
  descend: for (;;) {
    // The check counts as done from here on, so that a write made meanwhile makes the node stale again.
    let flags = node.flags;
    node.flags = (flags & (flags & WATCHED ? ~(STALE | DIRTY) : ~DIRTY)) | BUSY;
    node.checkedAt = clock;
    let changed = (flags & DIRTY) !== 0;
    let link = node.deps;
    for (;;) {
      while (!changed && link !== undefined) {
        const source = link.source as ComputedNode;
        flags = source.flags;
        if (flags & BUSY) changed = true;
        else if (flags & STALE && source.checkedAt !== clock) {
          node = source;
          node.cursor = link;
          continue descend;
        } else {
          changed = !Object.is(link.seen, source.value);
          link = link.nextDep;
        }
      }
      const via = node.cursor as Link;
      node.cursor = undefined;
      let ended = BUSY;
      if (changed) {
        const fn = node.fn;
        node.run = ++runs;
        reader = node;
        try {
          node.value = fn();
          ended = BUSY | FAILED;
        } catch (error) {
          node.value = { error };
          node.flags |= FAILED;
        }
        trim(node);
        if (node.flags & PAUSED) {
          // The input that it stopped at is among its links now, so a fresh check goes down to that first.
          node.flags &= ~PAUSED;
          node.cursor = via;
          changed = false;
          link = node.deps;
          continue;
        }
      }
      node.flags &= ~ended;
      if (node === target) break descend;
      changed = !Object.is(via.seen, node.value);
      node = via.reader as ComputedNode;
      link = via.nextDep;
    }
  }
  reader = outerReader;
  nesting = outerNesting;
}
