import type { ReadonlySignal, Signal } from 'haversack';
import { defineStore } from 'haversack/store';
import { expectTypeOf, it } from 'vitest';

it('infers state, getters, actions and this', () => {
  const cart = defineStore('cart', {
    state: () => ({ items: [] as string[], open: false }),
    getters: {
      count: (state) => state.items().length,
      isEmpty(): boolean {
        return this.count() === 0;
      },
    },
    actions: {
      add(item: string) {
        this.items.update((items) => [...items, item]);
        return this.count();
      },
      async addLater(item: string) {
        this.$patch({ open: true });
        this.add(await Promise.resolve(item));
      },
    },
    persist: { pick: ['items'] },
  })();
  expectTypeOf(cart.$id).toEqualTypeOf<'cart'>();
  expectTypeOf(cart.open).toEqualTypeOf<Signal<boolean>>();
  expectTypeOf(cart.count).toEqualTypeOf<ReadonlySignal<number>>();
  expectTypeOf(cart.isEmpty()).toEqualTypeOf<boolean>();
  expectTypeOf(cart.add).toEqualTypeOf<(item: string) => number>();
  expectTypeOf(cart.$snapshot()).toEqualTypeOf<{ items: string[]; open: boolean }>();
  // @ts-expect-error: a getter is read-only
  cart.count.set(1);
  // @ts-expect-error: there is no such field
  cart.$patch({ closed: true });
  // @ts-expect-error: there is no such member
  cart.missing();
});

it('has only state without getters or actions', () => {
  const store = defineStore('plain', { state: () => ({ n: 0 }) })();
  expectTypeOf(store.n()).toEqualTypeOf<number>();
  // @ts-expect-error: there is no such member
  store.missing();
  // @ts-expect-error: only fields can be picked
  defineStore('picky', { state: () => ({ n: 0 }), persist: { pick: ['m'] } });
});
