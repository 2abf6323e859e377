import { HaversackError } from '../error';
import { rebox } from './equals';
import { nesting, nextRun, peek, reader, refresh, runs } from './evaluate';
import { lease } from './lease';
import { clock, track } from './links';
import {
  BUSY,
  COMPUTED,
  type ComputedNode,
  DIRTY,
  FAILED,
  type Failure,
  type Link,
  PAUSED,
  STALE,
  WATCHED,
} from './nodes';
import { enter, leave } from './scheduler';
import { nearestScope } from './scope';
import type { ReadonlySignal, SignalOptions } from './types';

/** How many computeds may run inside one another before the rest are run one after another. */
const MAX_NESTING = 500;

/** The last run before that limit was reached. */
let horizon = 0;

/**
 * Derives a value. `fn` runs when the value is read and an input has changed; until then the result, or the error
 * that it threw, is kept. A computed needs no disposal.
 * @example const total = computed(() => price() * quantity());
 */
export function computed<T>(fn: () => T, options?: SignalOptions<T>): ReadonlySignal<T> {
  if (options?.equals !== undefined) return computedWithEquals(fn, options.equals);
  const node: ComputedNode = {
    flags: COMPUTED | STALE | DIRTY,
    value: undefined,
    readBy: 0,
    subs: undefined,
    lastSub: undefined,
    deps: undefined,
    cursor: undefined,
    run: runs,
    fn,
    checkedAt: -1,
    owner: nearestScope(),
  };
  const self = read.bind(node) as ReadonlySignal<T>;
  self.peek = peek;
  return self;
}

function read(this: ComputedNode): unknown {
  const link = reader !== undefined ? track(this, reader) : undefined;
  if (this.flags & (STALE | BUSY)) {
    // No value equals a link, so a reader that is thrown to here will run again, and recover once the cause is gone.
    if (link !== undefined) link.seen = link;
    if (this.flags & BUSY) throw new HaversackError('signals/cycle', 'Cycle: a computed reads itself.');
    if (this.checkedAt !== clock) {
      // While a reader runs, effects are already held back.
      if (link !== undefined && nesting < MAX_NESTING) refresh(this);
      else refreshWithCare(this, link);
    }
  }
  if (link !== undefined) link.seen = this.value;
  if (this.flags & FAILED) throw (this.value as Failure).error;
  return this.value;
}

function computedWithEquals<T>(fn: () => T, equals: SignalOptions<T>['equals']): ReadonlySignal<T> {
  let box: [T] | undefined;
  const boxed = computed(() => {
    box = rebox(box, fn(), equals);
    return box;
  });
  return Object.assign(() => boxed()[0], { peek });
}

function refreshWithCare(node: ComputedNode, link: Link | undefined): void {
  pauseIfTooDeep(node, link);
  const lastRun = node.run;
  const outer = enter();
  try {
    refresh(node);
    if (node.run === lastRun && !(node.flags & WATCHED)) lease(node);
  } finally {
    leave(outer);
  }
}

/**
 * A computed that reads a stale one recurses through user code, which a long chain would overflow. Past the limit
 * the reader is abandoned instead, and `refresh` runs it again after its input. Only an input from before the
 * horizon causes that, and only once, so a reader that makes or disturbs its own inputs still ends.
 */
function pauseIfTooDeep(node: ComputedNode, link: Link | undefined): void {
  if (nesting === MAX_NESTING) horizon = nextRun();
  else if (nesting > MAX_NESTING && link && link.reader.flags & COMPUTED && node.run < horizon) {
    node.run = nextRun();
    link.reader.flags |= PAUSED;
    throw link;
  }
}
