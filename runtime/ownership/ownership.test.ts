import {
  batch,
  computed,
  createContext,
  createRoot,
  createScope,
  effect,
  getOwner,
  inject,
  onCleanup,
  onMount,
  provide,
  runWithOwner,
  signal,
  untrack,
} from 'haversack';
import { describe, expect, it, vi } from 'vitest';

describe('disposal', () => {
  it('ends children, then cleanups, newest first, once', () => {
    const log: string[] = [];
    const dispose = createRoot((dispose) => {
      onCleanup(() => log.push('root 1'));
      effect(() => () => log.push('effect'));
      untrack(() => createScope(() => onCleanup(() => log.push('scope'))));
      onCleanup(() => log.push('root 2'));
      return dispose;
    });
    dispose();
    dispose();
    expect(log).toEqual(['scope', 'effect', 'root 2', 'root 1']);
  });

  it('leaves a nested root running', () => {
    const value = signal(0);
    const run = vi.fn(() => value());
    createRoot((dispose) => {
      createRoot(() => effect(run));
      dispose();
    });
    value.set(1);
    expect(run).toHaveBeenCalledTimes(2);
  });

  it('wakes no sibling through the writes of a cleanup', () => {
    const value = signal(0);
    const run = vi.fn(() => value());
    createRoot((dispose) => {
      effect(run);
      effect(() => () => value.set(1));
      dispose();
    });
    expect(run).toHaveBeenCalledOnce();
  });

  it('ends what a computed made when it runs again and when its owner ends', () => {
    const id = signal(1);
    const log: number[] = [];
    createRoot((dispose) => {
      const session = computed(() => {
        const current = id();
        onCleanup(() => log.push(current));
      });
      session();
      id.set(2);
      session();
      expect(log).toEqual([1]);
      dispose();
    });
    expect(log).toEqual([1, 2]);
  });

  it('follows a failed setup', () => {
    const cleanup = vi.fn();
    const setup = () => {
      onCleanup(cleanup);
      throw new Error('setup');
    };
    expect(() => createRoot(setup)).toThrow('setup');
    expect(cleanup).toHaveBeenCalledOnce();
  });
});

describe('runWithOwner', () => {
  it('attaches later work to an owner, and starts none once that has ended', () => {
    const [owner, dispose] = createRoot((dispose) => [getOwner(), dispose] as const);
    const [early, late, lateCleanup] = [vi.fn(), vi.fn(), vi.fn()];
    runWithOwner(owner, () => onCleanup(early));
    dispose();
    runWithOwner(owner, () => {
      effect(late);
      onCleanup(lateCleanup);
    });
    expect([early, late, lateCleanup].map((fn) => fn.mock.calls.length)).toEqual([1, 0, 1]);
    expect(getOwner()).toBeUndefined();
  });
});

describe('onMount', () => {
  it('waits for the effects of a batch, follows no reads, and cleans up with its owner', () => {
    const [first, second] = [signal(0), signal(0)];
    const log: string[] = [];
    effect(() => second.set(first()));
    effect(() => second() === 1 && log.push('effect'));
    createRoot((dispose) => {
      batch(() => {
        onMount(() => {
          log.push(`mounted ${second()}`);
          return () => log.push('cleaned');
        });
        first.set(1);
      });
      first.set(2);
      dispose();
    });
    expect(log).toEqual(['effect', 'mounted 1', 'cleaned']);
  });

  it('otherwise waits for a microtask, and is dropped if its owner ends first', async () => {
    const [kept, dropped] = [vi.fn(), vi.fn()];
    onMount(kept);
    createRoot((dispose) => [onMount(dropped), dispose()]);
    expect(kept).not.toHaveBeenCalled();
    await Promise.resolve();
    expect([kept.mock.calls.length, dropped.mock.calls.length]).toEqual([1, 0]);
  });
});

describe('context', () => {
  const Theme = createContext('light');

  it('gives the nearest value, also to later runs, computeds and nested roots', () => {
    const later = signal(0);
    const seen: string[] = [];
    const theme = createRoot(() => {
      provide(Theme, 'dark');
      createScope(() => {
        provide(Theme, 'blue');
        effect(() => later() && seen.push(inject(Theme)));
      });
      seen.push(createRoot(() => inject(Theme)));
      return computed(() => inject(Theme));
    });
    later.set(1);
    expect([...seen, theme(), inject(Theme)]).toEqual(['dark', 'blue', 'dark', 'light']);
  });

  it('names what is missing', () => {
    expect(() => inject(createContext())).toThrow(expect.objectContaining({ code: 'context/missing' }));
    expect(() => provide(Theme, 'dark')).toThrow(expect.objectContaining({ code: 'context/no-owner' }));
    expect(inject(createContext(undefined))).toBeUndefined();
  });
});
