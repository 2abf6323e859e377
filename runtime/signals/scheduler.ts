import { HaversackError } from '../error';
import { execute, reader, refresh } from './evaluate';
import { clock, tick, waiting } from './links';
import {
  BUSY,
  type Cleanup,
  COMPUTED,
  type ComputedNode,
  DEFERRED,
  DIRTY,
  type Link,
  type Scope,
  type Source,
  STALE,
} from './nodes';
import { addCleanup, boundaryOf, clear, report, uncaught } from './scope';

/** How many times in a row effects may set each other off. */
const MAX_ROUNDS = 1000;

/** Open batches and computations. Effects wait until none is left. */
export let depth = 0;
const queue: (Scope | undefined)[] = [];
let queued = 0;
let round = 0;

/** Holds effects back, and returns the depth to give to `leave`. */
export function enter(): number {
  return depth++;
}

/** Ends what `enter` began. The outermost call runs the waiting effects, then throws what no boundary took. */
export function leave(outer: number): void {
  depth = outer;
  if (outer === 0 && (queued > 0 || uncaught.length > 0)) flush();
}

/**
 * Runs `fn` and returns its result. Reads inside see every write at once; effects wait for the outermost batch
 * to end, and then run once each, even if `fn` threw.
 * @example batch(() => { first.set('Ada'); last.set('Byron'); });
 */
export function batch<T>(fn: () => T): T {
  const outer = enter();
  try {
    return fn();
  } finally {
    leave(outer);
  }
}

export function enqueue(effect: Scope): void {
  queue[queued++] = effect;
}

/** Whether an effect waits behind the one that is running. */
export function hasBacklog(): boolean {
  return queue[queued - 1] !== undefined;
}

/** Stores a new value, marks all that depends on it as stale, and runs the effects unless a batch is open. */
export function write(source: Source, value: unknown): void {
  if (__DEV__ && reader && reader.flags & COMPUTED) {
    throw new HaversackError(
      'signals/write-in-computed',
      'A signal was written inside computed(). Derive the value instead, or move the write to an effect.',
    );
  }
  if (Object.is(source.value, value)) return;
  // Refusing writes for one round breaks the loop, blames the effects that write, and lets the rest catch up.
  // Should boundaries start it again, every write is refused.
  if (round >= MAX_ROUNDS && (round === MAX_ROUNDS || round > 2 * MAX_ROUNDS)) {
    throw new HaversackError('signals/runaway', 'Runaway effect: its writes make it rerun.');
  }
  source.value = value;
  tick();
  if (source.subs !== undefined) notify(source.subs, value);
}

function notify(first: Link, value: unknown): void {
  for (let link: Link | undefined = first; link !== undefined; link = link.nextSub) {
    const node = link.reader;
    const flags = node.flags;
    // A write that is undone takes its mark back, and leaves it to a check. So does one made in the reader's own run.
    node.flags =
      flags & BUSY || (flags & STALE && Object.is(link.seen, value)) ? (flags & ~DIRTY) | STALE : flags | STALE | DIRTY;
    if (flags & STALE) continue;
    if (flags & COMPUTED) spread((node as ComputedNode).subs as Link);
    else queue[queued++] = node as Scope;
  }
  if (depth === 0 && queued > 0) flush();
}

/** Marks a list of readers as stale, and theirs in turn, queueing the effects in the order in which they subscribed. */
function spread(first: Link): void {
  let link = first;
  let next = link.nextSub;
  for (;;) {
    const node = link.reader;
    const flags = node.flags;
    if (!(flags & STALE)) {
      node.flags = flags | STALE;
      if (flags & COMPUTED) {
        link = (node as ComputedNode).subs as Link;
        if (link.nextSub !== undefined) {
          if (next !== undefined) waiting.push(next);
          next = link.nextSub;
        }
        continue;
      }
      queue[queued++] = node as Scope;
    }
    if (next === undefined && waiting.length === 0) return;
    link = next !== undefined ? next : (waiting.pop() as Link);
    next = link.nextSub;
  }
}

/** Runs a boundary's handler, which may write even in the round that refuses a runaway's writes. */
export function withWritesAllowed(fn: () => void): void {
  const current = round;
  if (round === MAX_ROUNDS) round--;
  try {
    fn();
  } finally {
    round = current;
  }
}

function flush(): void {
  depth++;
  for (let index = 0, roundEnd = 0; index < queued; index++) {
    if (index === roundEnd) {
      roundEnd = queued;
      round++;
    }
    const effect = queue[index] as Scope;
    queue[index] = undefined;
    if (effect.flags & DEFERRED) defer(effect, round);
    else update(effect);
  }
  depth = queued = round = 0;
  if (uncaught.length > 0) {
    if (uncaught.length > 1) console.error(...uncaught.splice(1));
    throw uncaught.pop();
  }
}

function defer(effect: Scope, fromRound: number): void {
  queueMicrotask(() =>
    batch(() => {
      // Rounds count on across microtasks, or a runaway would hang the page.
      round = fromRound;
      update(effect);
      if (queued === 0) round = 0;
    }),
  );
}

/** Reruns a stale effect if an input really changed. Stale effects above it go first, since they may end it. */
function update(effect: Scope): void {
  let above = effect.parent;
  while (above !== undefined && !(above.flags & STALE)) above = above.parent;
  if (above !== undefined) update(above);
  const flags = effect.flags;
  if (!(flags & STALE)) return;
  effect.flags = flags & ~(STALE | DIRTY);
  try {
    let changed = (flags & DIRTY) !== 0;
    for (let link = effect.deps; !changed && link !== undefined; link = link.nextDep) {
      const source = link.source as ComputedNode;
      if (source.flags & STALE && source.checkedAt !== clock) refresh(source);
      changed = !Object.is(link.seen, source.value);
    }
    if (changed) run(effect);
  } catch (error) {
    report(effect, error);
  }
}

export function run(effect: Scope): void {
  if (effect.lastChild !== undefined || effect.cleanups !== undefined) clear(effect);
  if (effect.fn === undefined) return;
  const cleanup = execute(effect, effect.fn);
  if (typeof cleanup === 'function') addCleanup(effect, cleanup as Cleanup);
  else if (cleanup) boundaryOf(effect)?.(cleanup, effect);
}
