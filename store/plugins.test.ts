import { onCleanup } from 'haversack';
import { clearStores, defineStore, devtools, type StorePlugin } from 'haversack/store';
import { afterEach, expect, it, vi } from 'vitest';
import { createRealm } from '../runtime/internal';

const counterWith = (plugin: StorePlugin) =>
  defineStore('counter', {
    state: () => ({ n: 0, at: new Date(0), format: String }),
    actions: {
      add(by: number) {
        this.n.update((n) => n + by);
      },
    },
    plugins: [plugin],
  });

afterEach(() => {
  clearStores();
  vi.unstubAllGlobals();
});

it('runs a plugin around actions, for each realm, until that ends', () => {
  const log: unknown[] = [];
  const useCounter = counterWith((store, { onAction }) => {
    onAction((name, args) => () => log.push([name, args, store.$snapshot().n]));
    onCleanup(() => log.push('end'));
  });
  for (const by of [2, 3]) {
    createRealm((dispose) => {
      useCounter().add(by);
      dispose();
    });
  }
  expect(log).toEqual([['add', [2], 2], 'end', ['add', [3], 3], 'end']);
});

it('reports to Redux DevTools, and travels in time without reporting that', () => {
  const stop = vi.fn();
  const connection = { init: vi.fn(), send: vi.fn(), subscribe: vi.fn((_: (message: object) => void) => stop) };
  vi.stubGlobal('__REDUX_DEVTOOLS_EXTENSION__', { connect: () => connection });
  const counter = counterWith(devtools())();
  const command = (type: string, state?: object) =>
    connection.subscribe.mock.calls[0]?.[0]({ type: 'DISPATCH', payload: { type }, state: JSON.stringify(state) });
  counter.add(2);
  counter.at.set(new Date(5));
  command('JUMP_TO_STATE', connection.send.mock.calls[0]?.[1]);
  expect(counter.$snapshot()).toEqual({ n: 2, at: new Date(0), format: String });
  command('RESET');
  expect(counter.n()).toBe(0);
  expect(connection.send.mock.calls.map(([action]) => action)).toEqual([
    { type: 'add', args: [2] },
    { type: '(change)' },
  ]);
  counter.$dispose();
  expect(stop).toHaveBeenCalledOnce();
});

it('works without the extension', () => {
  const counter = counterWith(devtools())();
  counter.add(1);
  expect(counter.n()).toBe(1);
});
