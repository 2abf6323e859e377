import { batch, computed, createRoot, effect, signal } from 'haversack';
import { clearStores, defineStore } from 'haversack/store';
import { beforeEach, expect, it, vi } from 'vitest';
import { createRealm } from '../runtime/internal';

const useCart = defineStore('cart', {
  state: () => ({ prices: [] as number[], note: '' }),
  getters: {
    total: (state) => state.prices().reduce((sum, price) => sum + price, 0),
    label(): string {
      return `${this.note()}: ${this.total()}`;
    },
  },
  actions: {
    add(price: number, note = '') {
      this.prices.set([...this.prices(), price]);
      this.note.set(note);
      return this.total();
    },
  },
});

beforeEach(clearStores);

it('runs an action as one batch, also when it is passed around alone', () => {
  const { add, label, $id } = useCart();
  const seen: string[] = [];
  effect(() => void seen.push(label()));
  expect(add(3, 'tea')).toBe(3);
  expect([$id, seen]).toEqual(['cart', [': 0', 'tea: 3']]);
});

it("does not subscribe an action's caller", () => {
  effect(() => void useCart().add(1));
  useCart().add(2);
  expect(useCart().prices()).toEqual([1, 2]);
});

it('patches and resets in one batch each, telling subscribers', () => {
  const cart = useCart();
  const listener = vi.fn();
  const stop = cart.$subscribe(listener);
  cart.$patch({ prices: [1], note: 'a', ...{ total: 9, constructor: 9 } });
  cart.$reset();
  stop();
  cart.add(5);
  expect(listener.mock.calls).toEqual([[{ prices: [1], note: 'a' }], [{ prices: [], note: '' }]]);
  expect(cart.$snapshot()).toEqual({ prices: [5], note: '' });
});

it('tells a subscriber nothing of an undone change, or of what it reads itself', () => {
  const cart = useCart();
  const other = signal(0);
  const listener = vi.fn(() => other());
  cart.$subscribe(listener);
  cart.note.set('a');
  other.set(1);
  batch(() => {
    cart.note.set('b');
    cart.note.set('a');
  });
  expect(listener).toHaveBeenCalledOnce();
});

it('outlives its first user, whose subscription ends', () => {
  const listener = vi.fn();
  const cart = createRoot((dispose) => {
    const store = useCart();
    store.$subscribe(listener);
    dispose();
    return store;
  });
  expect(useCart()).toBe(cart);
  expect(cart.add(2)).toBe(2);
  expect(listener).not.toHaveBeenCalled();
});

it('starts afresh after $dispose', () => {
  const old = useCart();
  const listener = vi.fn();
  old.$subscribe(listener);
  old.$dispose();
  old.add(1);
  const fresh = useCart();
  old.$dispose();
  expect(useCart()).toBe(fresh);
  expect([fresh.total(), listener.mock.calls]).toEqual([0, []]);
});

it('uses other stores, in its own realm', () => {
  const useTill = defineStore('till', {
    state: () => ({}),
    getters: { due: () => useCart().total() },
    actions: { scan: (price: number) => useCart().add(price) },
  });
  const [first, second] = [createRealm(useTill), createRealm(useTill)];
  first.scan(4);
  expect([first.due(), second.due(), computed(() => useTill().due())()]).toEqual([4, 0, 0]);
});

it('refuses two members of one name', () => {
  const useBad = defineStore('bad', { state: () => ({ n: 0 }), getters: { n: () => 1 } });
  expect(useBad).toThrow(expect.objectContaining({ code: 'store/duplicate-name' }));
});
