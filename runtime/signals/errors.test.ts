import { batch, catchError, computed, effect, onCleanup, type ReadonlySignal, signal } from 'haversack';
import { afterEach, describe, expect, it, vi } from 'vitest';

afterEach(() => vi.restoreAllMocks());

function failOn(value: () => number, bad: number, message = 'boom') {
  return effect(() => {
    if (value() === bad) throw new Error(message);
  });
}

describe('an effect that throws', () => {
  it('stops no other, reaches the writer, and runs again on the next change', () => {
    const value = signal(0);
    const seen: string[] = [];
    effect(() => {
      if (value() === 1) throw new Error('boom');
      seen.push(`first ${value()}`);
    });
    effect(() => seen.push(`second ${value()}`));
    expect(() => value.set(1)).toThrow('boom');
    value.set(2);
    expect(seen).toEqual(['first 0', 'second 0', 'second 1', 'first 2', 'second 2']);
  });

  it('reaches the end of a batch, with further errors logged', () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    const value = signal(0);
    failOn(value, 1, 'first');
    failOn(value, 1, 'second');
    expect(() => batch(() => value.set(1))).toThrow('first');
    expect(log.mock.calls).toEqual([[new Error('second')]]);
  });

  it('on its first run reaches its maker, and is ended', () => {
    const value = signal(0);
    const run = vi.fn(() => {
      throw new Error(`boom ${value()}`);
    });
    expect(() => effect(run)).toThrow('boom 0');
    value.set(1);
    expect(run).toHaveBeenCalledTimes(1);
  });

  it('reaches the nearest boundary only', () => {
    const value = signal(0);
    const [outer, inner] = [vi.fn(), vi.fn()];
    catchError(() => catchError(() => effect(() => failOn(value, 1)), inner), outer);
    value.set(1);
    expect([inner.mock.calls, outer.mock.calls]).toEqual([[[new Error('boom')]], []]);
  });

  it('passes a boundary whose handler throws', () => {
    const value = signal(0);
    const outer = vi.fn();
    const rethrow = () => {
      throw new Error('again');
    };
    catchError(() => catchError(() => failOn(value, 1), rethrow), outer);
    value.set(1);
    expect(outer.mock.calls).toEqual([[new Error('again')]]);
  });
});

it('a boundary takes an error in its own setup, and ends what that made', () => {
  const [onError, cleanup] = [vi.fn(), vi.fn()];
  const result = catchError(() => {
    onCleanup(cleanup);
    throw new Error('setup');
  }, onError);
  expect([result, onError.mock.calls, cleanup.mock.calls]).toEqual([undefined, [[new Error('setup')]], [[]]]);
});

it('a cleanup that throws stops no other cleanup', () => {
  const other = vi.fn();
  const stop = effect(() => {
    onCleanup(other);
    return () => {
      throw new Error('cleanup');
    };
  });
  expect(stop).toThrow('cleanup');
  expect(other).toHaveBeenCalledOnce();
});

it('a cycle is named, and heals when the branch that makes it goes', () => {
  const looped = signal(true);
  const a: ReadonlySignal<number> = computed(() => (looped() ? b() : 1));
  const b: ReadonlySignal<number> = computed(() => a() + 1);
  expect(a).toThrow(expect.objectContaining({ code: 'signals/cycle' }));
  looped.set(false);
  expect([b(), a()]).toEqual([2, 1]);
});

it('a write inside a computed throws in development', () => {
  const target = signal(0);
  expect(computed(() => target.update((n) => n + 1))).toThrow(
    expect.objectContaining({ code: 'signals/write-in-computed' }),
  );
  expect(target()).toBe(0);
});

describe('a runaway effect', () => {
  const runaway = expect.objectContaining({ code: 'signals/runaway' });

  it('is stopped, and onlookers end at the last value', () => {
    const [on, count] = [signal(false), signal(0)];
    let seen = 0;
    effect(() => {
      seen = count();
    });
    effect(() => on() && count.set(count() + 1));
    expect(() => on.set(true)).toThrow(runaway);
    expect(seen).toBe(count());
    batch(() => {
      on.set(false);
      count.set(-1);
    });
    expect(seen).toBe(-1);
  });

  it('reaches a boundary, which may write', () => {
    const [count, failure] = [signal(0), signal<unknown>()];
    catchError(() => effect(() => count.set(count() + 1)), failure.set);
    expect(failure()).toEqual(runaway);
  });

  it('is stopped though its boundary starts it again', () => {
    const count = signal(0);
    const bump = () => count() > 0 && count.set(count() + 1);
    catchError(() => effect(bump), bump);
    expect(() => count.set(1)).toThrow(runaway);
  });

  it('is stopped across microtasks', async () => {
    const count = signal(0);
    const failure = await new Promise((resolve) =>
      catchError(() => effect(() => count.set(count() + 1), { flush: 'microtask' }), resolve),
    );
    expect(failure).toEqual(runaway);
  });
});
