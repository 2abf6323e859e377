import { rebox } from './equals';
import { peek, reader } from './evaluate';
import { track } from './links';
import type { Source } from './nodes';
import { write } from './scheduler';
import type { Signal, SignalOptions } from './types';

/**
 * Makes a value that computeds, effects and views follow.
 * @example const count = signal(0); count.set(count() + 1);
 */
export function signal<T>(value: T, options?: SignalOptions<T>): Signal<T>;
export function signal<T = undefined>(): Signal<T | undefined>;
export function signal<T>(value?: T, options?: SignalOptions<T>): Signal<T> {
  if (options?.equals !== undefined) return signalWithEquals(value as T, options.equals);
  const node: Source = { flags: 0, value, readBy: 0, subs: undefined, lastSub: undefined };
  // A bound function is less than half the size of a closure with its context, and faster to call.
  return withMethods(access.bind(node) as Signal<T>, assign.bind(node));
}

function access(this: Source): unknown {
  // biome-ignore lint/complexity/noArguments: tells a write from a read, and leaves `length` at 0 as for any getter
  if (arguments.length > 0) return write(this, arguments[0]);
  if (reader !== undefined) {
    const link = track(this, reader);
    if (link !== undefined) link.seen = this.value;
  }
  return this.value;
}

function assign(this: Source, value: unknown): void {
  write(this, value);
}

function signalWithEquals<T>(value: T, equals: SignalOptions<T>['equals']): Signal<T> {
  const box = signal<[T]>([value]);
  return writable(
    () => box()[0],
    (next) => box.set(rebox(box.peek(), next, equals)),
  );
}

/**
 * Gives a getter and a setter the shape of a signal.
 * @example const fahrenheit = writable(() => celsius() * 1.8 + 32, (f) => celsius.set((f - 32) / 1.8));
 */
export function writable<T>(get: () => T, set: (value: T) => void): Signal<T> {
  return withMethods(((...args: [T?]) => (args.length > 0 ? set(args[0] as T) : get())) as Signal<T>, set);
}

/** All signals share `peek` and `update`, which halves the cost of making one. */
function withMethods<T>(self: Signal<T>, set: (value: T) => void): Signal<T> {
  self.peek = peek;
  self.set = set;
  self.update = update;
  return self;
}

function update<T>(this: Signal<T>, derive: (current: T) => T): void {
  this.set(derive(this.peek()));
}
