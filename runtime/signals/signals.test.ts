import { batch, computed, effect, type ReadonlySignal, signal, untrack, writable } from 'haversack';
import { describe, expect, it } from 'vitest';

function record<T>(read: () => T, options?: { flush: 'microtask' }) {
  const seen: T[] = [];
  effect(() => seen.push(read()), options);
  return seen;
}

describe('signal', () => {
  it('is written by a call with an argument, by set and by update', () => {
    const value = signal<number | undefined>(1);
    const seen = record(value);
    const { set } = value;
    value(2);
    set(3);
    value.update((n) => n! + 1);
    value(undefined);
    expect(seen).toEqual([1, 2, 3, 4, undefined]);
  });

  it('stores a function as a value', () => {
    const handler = signal<() => number>(() => 1);
    handler.set(() => 2);
    expect(handler()()).toBe(2);
  });

  it('compares with Object.is', () => {
    const value = signal(Number.NaN);
    const seen = record(value);
    for (const next of [Number.NaN, 0, -0]) value.set(next);
    expect(seen).toEqual([Number.NaN, 0, -0]);
  });

  it('takes its own equality, or none', () => {
    const user = signal({ id: 1, name: 'a' }, { equals: (a, b) => a.id === b.id });
    const rows = signal<number[]>([], { equals: false });
    const names = record(() => user().name);
    const counts = record(computed(() => rows().length));
    user.set({ id: 1, name: 'b' });
    user.set({ id: 2, name: 'c' });
    rows.peek().push(1);
    rows.set(rows.peek());
    expect([names, counts]).toEqual([
      ['a', 'c'],
      [0, 1],
    ]);
  });

  it('is not followed through peek, update or untrack', () => {
    const value = signal(1);
    const double = computed(() => value() * 2);
    const seen = record(() => {
      value.update((n) => n);
      return [value.peek(), double.peek(), untrack(value)];
    });
    value.set(2);
    expect(seen).toEqual([[1, 2, 1]]);
  });

  it('can be made from a getter and a setter', () => {
    const metres = signal(1);
    const centimetres = writable(
      () => metres() * 100,
      (cm) => metres.set(cm / 100),
    );
    const seen = record(centimetres);
    centimetres(200);
    centimetres.update((cm) => cm + 100);
    expect([metres(), seen]).toEqual([3, [100, 200, 300]]);
  });
});

describe('consistency', () => {
  it('reads 1 2 2 after a write and 1 2 0 inside a batch', () => {
    const scene = () => {
      const count = signal(0);
      const double = computed(() => count() * 2);
      const drawn = record(double);
      return () => {
        count.set(1);
        return [count(), double(), drawn.at(-1)];
      };
    };
    expect(scene()()).toEqual([1, 2, 2]);
    expect(batch(scene())).toEqual([1, 2, 0]);
  });

  it('gathers unbatched writes for a microtask effect', async () => {
    const value = signal(0);
    const seen = record(value, { flush: 'microtask' });
    value.set(1);
    value.set(2);
    expect(seen).toEqual([0]);
    await Promise.resolve();
    value.set(3);
    await Promise.resolve();
    expect(seen).toEqual([0, 2, 3]);
  });

  it('runs an outer effect before an inner one that subscribed first', () => {
    const user = signal<{ name: string } | null>({ name: 'a' });
    const names: string[] = [];
    effect(() => {
      if (user.peek()) effect(() => names.push(user()!.name));
      user();
    });
    user.set(null);
    expect(names).toEqual(['a']);
  });

  it('does not rerun an effect that writes a signal before it reads it', () => {
    const [trigger, scratch] = [signal(0), signal({})];
    const seen = record(() => {
      scratch.set({});
      scratch();
      return trigger();
    });
    trigger.set(1);
    expect(seen).toEqual([0, 1]);
  });
});

describe('computed', () => {
  it('takes its own equality', () => {
    const value = signal(1);
    const seen = record(computed(() => [value() % 2], { equals: (a, b) => a[0] === b[0] }));
    value.set(3);
    value.set(4);
    expect(seen).toEqual([[1], [0]]);
  });

  it('keeps a thrown error until an input changes', () => {
    const [value, other] = [signal(0), signal(0)];
    let runs = 0;
    const inverse = computed(() => {
      runs++;
      if (value() === 0) throw new RangeError('zero');
      return 1 / value();
    });
    expect(inverse).toThrow('zero');
    other.set(1);
    expect(inverse).toThrow('zero');
    value.set(2);
    expect([inverse(), runs]).toEqual([0.5, 2]);
  });
});

describe('a chain of 100,000 computeds', () => {
  const LENGTH = 100_000;
  function chain(head: ReadonlySignal<number>, next: (previous: () => number) => number) {
    let tail = head;
    for (let i = 0; i < LENGTH; i++) {
      const previous = tail;
      tail = computed(() => next(previous));
    }
    return tail;
  }

  it('is first read, updated, let go and read again', () => {
    const head = signal(0);
    const tail = chain(head, (previous) => previous() + 1);
    const seen: number[] = [];
    const stop = effect(() => seen.push(tail()));
    head.set(1);
    stop();
    head.set(2);
    expect([...seen, tail()]).toEqual([LENGTH, LENGTH + 1, LENGTH + 2]);
  });

  it('updates when every link also reads the signal, and catches errors', () => {
    const stride = signal(1);
    const seen = record(
      chain(signal(0), (previous) => {
        try {
          return stride() + previous();
        } catch {
          return Number.NaN;
        }
      }),
    );
    stride.set(2);
    expect(seen).toEqual([LENGTH, 2 * LENGTH]);
  });

  it('is no obstacle to computeds that make their own inputs', () => {
    const nest = (depth: number): number => (depth === 0 ? 0 : computed(() => nest(depth - 1) + 1)());
    expect(nest(700)).toBe(700);
  });
});
