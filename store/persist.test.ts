// @vitest-environment happy-dom
import { batch, computed, effect } from 'haversack';
import { clearStores, defineStore, type PersistOptions } from 'haversack/store';
import { beforeEach, expect, it, vi } from 'vitest';
import * as z from 'zod';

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

it.each(['{', 'null', '{"state":{}}', '{"format":1,"state":{"size":5,"theme":{"$what":1}}}'])(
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

/** What this tab sees when another one writes. */
function writeElsewhere(text: string) {
  localStorage.setItem(KEY, text);
  dispatchEvent(new StorageEvent('storage', { key: KEY }));
}

it('migrates state without a version, until it is saved with one', () => {
  localStorage.setItem(KEY, '{"format":1,"state":{"scale":4}}');
  const migrate = vi.fn((old: Record<string, unknown>) => ({ size: old.scale }));
  load({ version: 2, migrate }).theme.set('dark');
  expect(load({ version: 2, migrate }).$snapshot()).toEqual({ theme: 'dark', size: 4, extra: null });
  expect(migrate.mock.calls).toEqual([[{ scale: 4 }, 0]]);
});

it.each([{ schema: z.object({ size: z.number() }) }, { version: 1, migrate: () => JSON.parse('{') }])(
  'sets aside what a schema or a migration refuses',
  (options) => {
    const text = '{"format":1,"state":{"size":"big"}}';
    const onError = vi.fn();
    localStorage.setItem(KEY, text);
    expect(load({ ...options, onError }).size()).toBe(1);
    expect(localStorage.getItem(`${KEY}:corrupt`)).toBe(text);
    expect(onError.mock.calls).toMatchObject([[{ code: 'store/corrupt' }]]);
  },
);

it('adds nested defaults, but not those that were deleted', () => {
  const open = (view: Record<string, number>) => {
    clearStores();
    return defineStore('prefs', { state: () => ({ ui: { view } }), persist: true })();
  };
  open({ kept: 1, deleted: 1 }).ui.set({ view: { kept: 2 } });
  expect(open({ kept: 1, deleted: 1, added: 3 }).ui()).toEqual({ view: { kept: 2, added: 3 } });
});

it.each(['{"format":2}', '{"format":1,"version":3,"state":{"size":9}}'])('leaves %s as it is', (text) => {
  const onError = vi.fn();
  const openBefore = load({ onError });
  localStorage.setItem(KEY, text);
  openBefore.size.set(2);
  const openAfter = load({ onError });
  expect(openAfter.size()).toBe(1);
  openAfter.size.set(3);
  expect(localStorage.getItem(KEY)).toBe(text);
  expect(onError.mock.calls.map(([error]) => error.code)).toEqual(['store/newer-version', 'store/newer-version']);
});

it('follows another tab without writing back, until disposed', async () => {
  const prefs = load();
  const text = '{"format":1,"state":{"size":7}}';
  writeElsewhere(text);
  await Promise.resolve();
  expect([prefs.size(), localStorage.getItem(KEY)]).toEqual([7, text]);
  localStorage.clear();
  dispatchEvent(new StorageEvent('storage', { key: null }));
  expect(prefs.size()).toBe(1);
  prefs.$dispose();
  writeElsewhere(text);
  expect(prefs.size()).toBe(1);
});
