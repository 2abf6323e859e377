// @vitest-environment happy-dom
import { batch, computed, effect } from 'haversack';
import { clearStores, defineStore, type PersistOptions } from 'haversack/store';
import { beforeEach, expect, it, vi } from 'vitest';

const KEY = 'haversack:store:prefs';
const state = () => ({ theme: 'light' as string | undefined, size: 1, extra: null as unknown });

/** The store as a newly loaded page would have it. */
function load(persist: true | PersistOptions<ReturnType<typeof state>> = true) {
  clearStores();
  return defineStore('prefs', { state, persist })();
}

beforeEach(() => {
  clearStores();
  localStorage.clear();
  sessionStorage.clear();
});

it('restores values that JSON lacks', () => {
  const values = { theme: undefined, size: 2, extra: { at: new Date(0), by: new Map([[1, new Set('ab')]]) } };
  load().$patch(values);
  expect(load().$snapshot()).toEqual(values);
});

it('keeps only the picked fields, where it is told to', () => {
  load({ pick: ['theme'], storage: 'session', key: 'k' }).$patch({ theme: 'dark', size: 2 });
  expect(sessionStorage.getItem('k')).toBe('{"format":1,"state":{"theme":"dark"}}');
  expect(localStorage).toHaveLength(0);
});

it('gives new fields their defaults and ignores old ones, also on first use in a computed', () => {
  localStorage.setItem(KEY, '{"format":1,"state":{"size":3,"gone":1}}');
  expect(computed(() => load().$snapshot())()).toEqual({ theme: 'light', size: 3, extra: null });
});

it('writes once for a batch and its effects, and not for loading or unpicked fields', async () => {
  const setItem = vi.fn();
  const prefs = load({ pick: ['theme', 'size'], storage: { getItem: () => null, setItem } });
  effect(() => void (prefs.theme() === 'dark' && prefs.size.set(9)));
  prefs.extra.set(1);
  await Promise.resolve();
  batch(() => {
    prefs.size.set(2);
    prefs.theme.set('dark');
  });
  expect(setItem.mock.calls).toEqual([[KEY, '{"format":1,"state":{"theme":"dark","size":9}}']]);
});

it('saves a change made just before disposal, and none after', () => {
  const prefs = load();
  batch(() => {
    prefs.size.set(2);
    prefs.$dispose();
  });
  prefs.size.set(3);
  expect(load().size()).toBe(2);
});

it.each(['{', 'null', '{"format":2,"state":{}}', '{"format":1,"state":{"size":5,"theme":{"$what":1}}}'])(
  'sets %s aside and starts from the defaults',
  (text) => {
    const onError = vi.fn();
    localStorage.setItem(KEY, text);
    expect(load({ onError }).$snapshot()).toEqual(state());
    expect(localStorage.getItem(`${KEY}:corrupt`)).toBe(text);
    expect(onError.mock.calls).toMatchObject([[{ code: 'store/corrupt' }]]);
  },
);

it.each([
  ['getItem', 'store/storage-blocked'],
  ['setItem', 'store/not-saved'],
])('goes on when %s throws', (method, code) => {
  const cause = new Error('refused');
  const refuse = (): never => {
    throw cause;
  };
  const onError = vi.fn();
  const prefs = load({ onError, storage: { getItem: () => null, setItem() {}, [method]: refuse } });
  prefs.size.set(2);
  expect(prefs.size()).toBe(2);
  expect(onError.mock.calls).toMatchObject([[{ code, cause }]]);
});
