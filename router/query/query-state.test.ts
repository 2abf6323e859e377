// @vitest-environment happy-dom
import { batch, computed, createRoot, effect } from 'haversack';
import { clearQueryState, getQueryParams, removeQueryState, useQueryState, useQueryStates } from 'haversack/router';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { createRealm } from '../../runtime/internal';

/** Opens `href` with a URL state of its own, and records each write to the history. */
function open<T>(href: string, setUp: () => T): { page: T; writes: string[] } {
  history.replaceState({ theirs: 1 }, '', href);
  const writes: string[] = [];
  for (const mode of ['push', 'replace'] as const) {
    const original = history[`${mode}State`].bind(history);
    vi.spyOn(history, `${mode}State`).mockImplementation((...args) => {
      original(...args);
      writes.push(`${mode} ${location.search}`);
    });
  }
  const page = createRealm((dispose) => {
    onTestFinished(dispose);
    return setUp();
  });
  return { page, writes };
}

/** Changes the address as another router would, unrecorded. */
const navigate = (href: string): void => History.prototype.replaceState.call(history, null, '', href);

function traverseTo(href: string): void {
  navigate(href);
  window.dispatchEvent(new PopStateEvent('popstate'));
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

describe('reading', () => {
  it.each<[string, unknown, unknown]>([
    ['v=a+b%26', '', 'a b&'],
    ['v=', 'x', ''],
    ['v=%E0%A4%', '', '\uFFFD%'],
    ['v=3&v=4', 1, 3],
    ['v=abc', 1, 1],
    ['v=', 1, 1],
    ['v=1e999', 1, 1],
    ['v=TRUE', false, true],
    ['v=0', true, false],
    ['v', false, true],
    ['v=maybe', true, true],
    ['v=a,b&v=c', [], ['a', 'b', 'c']],
    ['v=1,x', [5], [5]],
    ['v=7', null, '7'],
  ])('reads ?%s against %j', (query, fallback, expected) => {
    expect(open(`/?${query}`, () => useQueryState('v', fallback)).page()).toEqual(expected);
  });

  it('uses a custom codec, and the default where that fails', () => {
    const options = { serialize: JSON.stringify, deserialize: JSON.parse };
    const { page: box } = open('/?box={', () => useQueryState('box', { w: 1 }, options));
    expect(box()).toEqual({ w: 1 });
    box.set({ w: 2 });
    expect(new URLSearchParams(location.search).get('box')).toBe('{"w":2}');
  });

  it('refuses an object without a codec', () => {
    expect(() => useQueryState('box', { w: 1 })).toThrow(expect.objectContaining({ code: 'router/no-codec' }));
  });

  it('notices a silent navigation on the next use, even inside a computed', () => {
    const { page } = open('/?q=a', () => [useQueryState('q', ''), computed(() => useQueryState('q', '')())]);
    navigate('/other?q=b');
    expect([page[1]!(), page[0]!()]).toEqual(['b', 'b']);
  });
});

describe('writing', () => {
  it('keeps other parameters as spelled, the hash and the state', () => {
    const { page: tags } = open('/list?a=%20%zz&tags=x&b&tags=y#top', () => useQueryState('tags', []));
    tags.set(['js', 'ts']);
    expect(location.pathname + location.search + location.hash).toBe('/list?a=%20%zz&tags=js,ts&b#top');
    expect(history.state).toEqual({ theirs: 1 });
  });

  it('leaves the default out unless told otherwise', () => {
    const { page } = open('/?a=2', () =>
      useQueryStates({ a: { default: 1 }, b: { default: 1, removeDefault: false } }),
    );
    page.a.set(1);
    page.b.set(1);
    expect(location.search).toBe('?b=1');
  });

  it('makes one entry for a batch and for what its effects change', () => {
    const { page, writes } = open('/?page=3', () => {
      const params = useQueryStates({
        q: { default: '', history: 'push' },
        sort: { default: '' },
        page: { default: 1 },
      });
      effect(() => void (params.q() && params.page.set(1)));
      return params;
    });
    batch(() => {
      page.sort.set('name');
      page.q.set('bay');
    });
    expect(writes).toEqual(['push ?sort=name&q=bay']);
  });

  it('writes nothing for a change that is undone', () => {
    const { page: q, writes } = open('/', () => useQueryState('q', '', { history: 'push' }));
    batch(() => {
      q.set('a');
      q.set('');
    });
    expect(writes).toEqual([]);
  });

  it('debounces the URL but not the signals, and holds the rest of the batch with it', () => {
    const { page, writes } = open('/', () => ({
      ...useQueryStates({ q: { default: '', debounce: 300 }, n: { default: 1 } }),
      other: useQueryState('q', ''),
    }));
    batch(() => {
      page.q.set('a');
      page.n.set(2);
    });
    vi.advanceTimersByTime(299);
    page.q.set('ab');
    vi.advanceTimersByTime(299);
    expect([page.other(), writes]).toEqual(['ab', []]);
    vi.advanceTimersByTime(1);
    expect(writes).toEqual(['replace ?q=ab&n=2']);
  });

  it('writes at once, stays under 100 writes in ten seconds, and ends on the last value', () => {
    const { page: n, writes } = open('/', () => useQueryState('n', 0));
    n.set(1);
    expect(writes).toEqual(['replace ?n=1']);
    for (let value = 2; value <= 1000; value++) {
      vi.advanceTimersByTime(10);
      n.set(value);
    }
    expect(writes.length).toBeGreaterThan(80);
    expect(writes.length).toBeLessThan(100);
    vi.advanceTimersByTime(120);
    expect(location.search).toBe('?n=1000');
  });

  it('tries again when the browser refuses a write', () => {
    const { page: n } = open('/', () => useQueryState('n', 0));
    vi.mocked(history.replaceState).mockImplementationOnce(() => {
      throw new DOMException('Too many calls', 'SecurityError');
    });
    n.set(1);
    expect([n(), location.search]).toEqual([1, '']);
    vi.runAllTimers();
    expect(location.search).toBe('?n=1');
  });

  it('finishes a write whose author it ends', () => {
    const { page: n } = open('/', () => useQueryState('n', 0));
    createRoot((dispose) =>
      batch(() => {
        n.set(1);
        dispose();
      }),
    );
    expect(location.search).toBe('?n=1');
  });
});

describe('navigation', () => {
  it('updates all signals in one batch and writes nothing, even through an echo', () => {
    const seen: unknown[] = [];
    const { writes } = open('/?q=a&on=false', () => {
      const { q, on } = useQueryStates({ q: { default: '' }, on: { default: false, history: 'push' } });
      effect(() => void seen.push([q(), on()]));
      effect(() => on.set(on()));
    });
    traverseTo('/?on=1');
    vi.runAllTimers();
    expect(seen).toEqual([
      ['a', false],
      ['', true],
    ]);
    expect(writes).toEqual([]);
  });

  it.each([
    ['Back', () => traverseTo('/list?q=old'), 'old'],
    ['a change of page', () => navigate('/other'), ''],
  ])('drops a waiting write after %s', (_, leave, expected) => {
    const { page: q, writes } = open('/list', () => useQueryState('q', '', { debounce: 300 }));
    q.set('typed');
    leave();
    vi.runAllTimers();
    expect([q(), writes]).toEqual([expected, []]);
  });

  it('leaves no timer or listener behind its realm', () => {
    navigate('/');
    const q = createRealm((dispose) => {
      const param = useQueryState('q', '', { debounce: 300 });
      param.set('typed');
      dispose();
      return param;
    });
    expect(vi.getTimerCount()).toBe(0);
    traverseTo('/?q=other');
    expect(q()).toBe('typed');
  });
});

describe('the whole query', () => {
  it('is read with its waiting edits, and cleared in one write', () => {
    const { writes } = open('/?page=3&utm=x#top', () => {
      const { q, page } = useQueryStates({ q: { default: '', debounce: 300 }, page: { default: 1 } });
      q.set('hello');
      expect(getQueryParams()).toEqual({ page: '3', utm: 'x', q: 'hello' });
      clearQueryState();
      expect([q(), page()]).toEqual(['', 1]);
    });
    vi.runAllTimers();
    expect([writes, location.hash]).toEqual([['replace '], '#top']);
  });

  it('stops syncing a removed key', () => {
    const { page: q, writes } = open('/?q=a', () => {
      const param = useQueryState('q', '');
      removeQueryState('q');
      return param;
    });
    q.set('b');
    traverseTo('/?q=c');
    expect([q(), writes]).toEqual(['b', []]);
  });
});
