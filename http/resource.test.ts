// @vitest-environment happy-dom
import { batch, createRoot, effect, signal } from 'haversack';
import { clearResources, createResource, invalidate, type Resource } from 'haversack/http';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createRealm } from '../runtime/internal';
import { type Deferred, deferred } from './testing/deferred';

let calls: (Deferred<string> & { key: unknown; signal: AbortSignal })[];

function fetcher({ key, signal }: { key: unknown; signal: AbortSignal }): Promise<string> {
  const call = { ...deferred<string>(), key, signal };
  calls.push(call);
  return call.promise;
}

async function answer(index: number, outcome: string | Error): Promise<void> {
  if (outcome instanceof Error) calls[index]!.reject(outcome);
  else calls[index]!.resolve(outcome);
  await vi.advanceTimersByTimeAsync(0);
}

const made: Resource<unknown>[] = [];
const resource: typeof createResource = (load, options) => {
  const created = createResource(load, options);
  made.push(created);
  return created;
};
const look = (r: Resource<string>) => [r(), r.loading(), r.status().state];

beforeEach(() => {
  calls = [];
  vi.useFakeTimers();
});
afterEach(() => {
  for (const r of made.splice(0)) r.dispose();
  clearResources();
  vi.useRealTimers();
});

describe.each([
  ['with a key', (id: () => unknown, options = {}) => resource(fetcher, { key: () => ['item', id()], ...options })],
  [
    'without a key',
    (id: () => unknown, options = {}) => resource(({ signal }) => fetcher({ key: id(), signal }), options),
  ],
])('%s', (_, create) => {
  it('keeps the last value while the next loads', async () => {
    const id = signal(1);
    const r = create(id);
    expect(look(r)).toEqual([undefined, true, 'loading']);
    await answer(0, 'one');
    expect(r.status()).toEqual({ state: 'ready', status: 'ready', value: 'one' });
    id.set(2);
    expect(look(r)).toEqual(['one', true, 'loading']);
    await answer(1, 'two');
    expect(look(r)).toEqual(['two', false, 'ready']);
    expect(calls.map(({ signal }) => signal.aborted)).toEqual([false, false]);
  });

  it('aborts a superseded request and drops its answer', async () => {
    const id = signal(1);
    const r = create(id);
    id.set(2);
    expect(calls.map(({ signal }) => signal.aborted)).toEqual([true, false]);
    await answer(1, 'two');
    await answer(0, 'one');
    expect(r()).toBe('two');
  });

  it('ends with its owner', async () => {
    const id = signal(1);
    const [r, dispose] = createRoot((dispose) => [create(id), dispose] as const);
    await answer(0, 'one');
    const refetched = r.refetch();
    dispose();
    await refetched;
    id.set(2);
    await answer(1, 'late');
    await r.refetch();
    expect([r(), r.loading(), calls.length, calls[1]?.signal.aborted]).toEqual(['one', false, 2, true]);
  });

  it.each(['before', 'after'])('runs an effect made %s it once for a batch', async (order) => {
    const [a, b] = [signal(1), signal(1)];
    const holder = signal<Resource<string>>();
    const seen: unknown[] = [];
    const watch = () => effect(() => void seen.push([a(), ...(holder() ? look(holder()!) : [])]));
    if (order === 'before') watch();
    holder.set(create(() => [a(), b()]));
    if (order === 'after') watch();
    await answer(0, 'one');
    seen.length = 0;
    batch(() => {
      a.set(2);
      b.set(2);
    });
    expect(seen).toEqual([[2, 'one', true, 'loading']]);
    expect(calls).toHaveLength(2);
  });

  it("keeps its value when a refetch fails, but not another input's", async () => {
    const id = signal(1);
    const r = create(id);
    const error = new Error('down');
    await answer(0, 'one');
    const refetched = r.refetch();
    expect(look(r)).toEqual(['one', true, 'ready']);
    await answer(1, error);
    await refetched;
    expect([...look(r), r.error()]).toEqual(['one', false, 'error', error]);
    id.set(2);
    expect(r.error()).toBeUndefined();
    await answer(2, error);
    expect(look(r)).toEqual([undefined, false, 'error']);
  });

  it('waits until it is enabled or refetched', async () => {
    const enabled = signal(false);
    const r = create(() => 1, { enabled });
    expect([r.loading(), calls.length]).toEqual([false, 0]);
    void r.refetch();
    await answer(0, 'asked');
    expect(r()).toBe('asked');
    enabled.set(true);
    expect([r(), r.loading(), calls.length]).toEqual(['asked', true, 2]);
  });

  it('lets mutate win over a request in flight', async () => {
    const r = create(() => 1, { initialData: 'first' });
    expect(look(r)).toEqual(['first', true, 'ready']);
    r.mutate('mine');
    await answer(0, 'old');
    expect(look(r)).toEqual(['mine', false, 'ready']);
  });

  it('is emptied by clearResources, late answers included', async () => {
    const r = create(() => 1);
    await answer(0, 'private');
    void r.refetch();
    clearResources();
    await answer(1, 'private');
    expect([r(), r.loading(), calls.length]).toEqual([undefined, false, 2]);
  });

  it('carries no value across clearResources', async () => {
    const user = signal(1);
    const r = create(user);
    await answer(0, 'private');
    batch(() => {
      clearResources();
      user.set(2);
    });
    expect(look(r)).toEqual([undefined, true, 'loading']);
  });

  it('polls from each answer until disposed', async () => {
    const r = create(() => 1, { refetchInterval: 100 });
    vi.advanceTimersByTime(500);
    await answer(0, 'one');
    vi.advanceTimersByTime(99);
    expect(calls).toHaveLength(1);
    vi.advanceTimersByTime(1);
    await answer(1, 'two');
    r.dispose();
    expect(vi.getTimerCount()).toBe(0);
  });

  it('refetches a stale value on focus', async () => {
    create(() => 1, { refetchOnFocus: true, staleTime: 100 });
    await answer(0, 'one');
    window.dispatchEvent(new Event('focus'));
    expect(calls).toHaveLength(1);
    vi.advanceTimersByTime(100);
    document.dispatchEvent(new Event('visibilitychange'));
    window.dispatchEvent(new Event('focus'));
    expect(calls).toHaveLength(2);
  });

  it('does not subscribe the caller of refetch or mutate', async () => {
    const id = signal(1);
    const r = create(id);
    const caller = vi.fn(() => {
      r.mutate('mine');
      void r.refetch();
    });
    effect(caller);
    await answer(1, 'one');
    id.set(2);
    expect(caller).toHaveBeenCalledOnce();
  });
});

it('makes a synchronous throw an error state', async () => {
  const r = resource(() => JSON.parse('{'));
  await vi.advanceTimersByTimeAsync(0);
  expect(r.error()).toBeInstanceOf(SyntaxError);
});

describe('the cache', () => {
  it('shares a request among equal keys until the last user leaves', async () => {
    const first = resource(fetcher, { key: ['list', { a: 1, b: 2 }] });
    const second = resource(fetcher, { key: ['list', { b: 2, a: 1 }] });
    first.dispose();
    await answer(0, 'rows');
    expect([first(), second(), calls.length]).toEqual([undefined, 'rows', 1]);
  });

  it('hands a request over within a batch', () => {
    const [a, b] = [signal('x'), signal('y')];
    resource(fetcher, { key: a });
    resource(fetcher, { key: b });
    batch(() => {
      a.set('y');
      b.set('x');
    });
    expect(calls.map(({ signal }) => signal.aborted)).toEqual([false, false]);
  });

  it('fetches nothing for a key that a batch only passes through', () => {
    const key = signal('a');
    const r = resource(fetcher, { key });
    batch(() => {
      key.set('b');
      expect(r.loading()).toBe(true);
      key.set('c');
    });
    expect(calls.map(({ key }) => key)).toEqual(['a', 'c']);
  });

  it('does not refetch for a new key object with the same content', async () => {
    const id = signal(1);
    resource(fetcher, { key: () => [id() > 0] });
    await answer(0, 'one');
    id.set(2);
    expect(calls).toHaveLength(1);
  });

  it('uses a fresh value as it is, and shows a stale one while fetching', async () => {
    resource(fetcher, { key: 'a' });
    await answer(0, 'one');
    expect(look(resource(fetcher, { key: 'a', staleTime: 100 }))).toEqual(['one', false, 'ready']);
    vi.advanceTimersByTime(100);
    expect(look(resource(fetcher, { key: 'a', staleTime: 100 }))).toEqual(['one', true, 'ready']);
  });

  it('drops entries that nobody has used for five minutes', async () => {
    const key = signal('a');
    const r = resource(fetcher, { key, staleTime: Infinity });
    await answer(0, 'one');
    key.set('b');
    vi.advanceTimersByTime(5 * 60_000);
    key.set('c');
    key.set('a');
    expect(r.status().state).toBe('loading');
  });

  it('invalidates by prefix, once for a batch, restarting what is in flight', () => {
    for (const key of [['users', 1], ['users', 1], ['users2'], '/posts/1', '/tags']) resource(fetcher, { key });
    batch(() => {
      invalidate('users');
      invalidate(['users', 1]);
      invalidate('/posts');
    });
    expect(calls.slice(4).map(({ key }) => key)).toEqual([['users', 1], '/posts/1']);
    expect(calls.slice(0, 4).map(({ signal }) => signal.aborted)).toEqual([true, false, true, false]);
  });

  it('remembers the invalidation of a key that is being left', async () => {
    const key = signal('a');
    resource(fetcher, { key, staleTime: Infinity });
    await answer(0, 'one');
    batch(() => {
      invalidate();
      key.set('b');
    });
    key.set('a');
    expect(calls.map(({ key }) => key)).toEqual(['a', 'b', 'a']);
  });

  it('is separate in each realm', async () => {
    const [first, second] = [0, 1].map(() => createRealm(() => resource(fetcher, { key: 'me' })));
    await answer(0, 'Ada');
    await answer(1, 'Grace');
    expect([first!(), second!()]).toEqual(['Ada', 'Grace']);
  });
});
