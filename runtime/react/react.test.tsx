// @vitest-environment happy-dom
/** @jsxImportSource react */
import 'fake-indexeddb/auto';
import {
  batch,
  ComputedModule,
  compose,
  computed,
  EffectModule,
  effect,
  onCleanup,
  SignalModule,
  type SignalsSvc,
  signal,
} from 'haversack';
import { createFormFromSchema } from 'haversack/forms/zod';
import { createResource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { createHook, SignalProvider, useBind, useOwned, useSubscribe } from 'haversack/react';
import { useQueryState } from 'haversack/router';
import { defineStore } from 'haversack/store';
import { Activity, act, Component, type ReactNode, StrictMode, Suspense, use } from 'react';
import { createRoot, hydrateRoot, type Root } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import * as z from 'zod';

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });

let container: HTMLElement;
let root: Root;
const show = (node: ReactNode) => act(async () => root.render(<StrictMode>{node}</StrictMode>));
const service = () => compose(SignalModule, ComputedModule, EffectModule)();

beforeEach(() => {
  vi.spyOn(console, 'error');
  container = document.body.appendChild(document.createElement('div'));
  root = createRoot(container, { onCaughtError() {} });
});
afterEach(async () => {
  await act(async () => root.unmount());
  container.remove();
  const warnings = vi.mocked(console.error).mock.calls;
  vi.restoreAllMocks();
  vi.useRealTimers();
  expect(warnings).toEqual([]);
});

class Boundary extends Component<{ children: ReactNode }> {
  override state = { error: undefined };
  static getDerivedStateFromError = (error: unknown) => ({ error });
  override render = () => (this.state.error ? String(this.state.error) : this.props.children);
}

function type(input: Element, text: string) {
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value')!.set!.call(input, text);
  return act(async () => void input.dispatchEvent(new Event('input', { bubbles: true })));
}

describe('useSubscribe', () => {
  it('renders again for a changed result only, and lets go on unmount', async () => {
    const count = signal(1);
    const read = vi.fn(() => count() > 2);
    const View = vi.fn(() => String(useSubscribe(read)));
    await show(<View />);
    View.mockClear();
    await act(async () => count(2));
    expect(View).not.toHaveBeenCalled();
    await act(async () => count(3));
    expect(container.textContent).toBe('true');
    await show(null);
    read.mockClear();
    count(0);
    expect(read).not.toHaveBeenCalled();
  });

  it('takes an inline function that makes a new object and reads props', async () => {
    const names = signal(['ab', 'b']);
    const View = ({ start }: { start: string }) =>
      useSubscribe(() => names().filter((name) => name.startsWith(start))).join();
    await show(<View start="a" />);
    await show(<View start="b" />);
    await act(async () => names(['ab', 'b', 'bc']));
    expect(container.textContent).toBe('b,bc');
  });

  it('sees a change made in place', async () => {
    const names = signal(['a'], { equals: false });
    const View = () => useSubscribe(names).join();
    await show(<View />);
    names.peek().push('b');
    await act(async () => names(names.peek()));
    expect(container.textContent).toBe('a,b');
  });

  it("throws a computed's error to React's boundary, not to the writer", async () => {
    const count = signal(0);
    const checked = computed(() => {
      if (count() < 0) throw new Error('negative');
      return count();
    });
    const View = () => useSubscribe(checked);
    await show(
      <Boundary>
        <View />
      </Boundary>,
    );
    await act(async () => count(-1));
    expect(container.textContent).toBe('Error: negative');
  });

  it('hydrates on the server value, and then shows its own', async () => {
    const theme = signal('light');
    const View = () => <p>{useSubscribe(theme, { serverValue: 'light' })}</p>;
    const [page, onRecoverableError] = [document.createElement('div'), vi.fn()];
    page.innerHTML = renderToString(<View />);
    const p = page.firstChild;
    theme('dark');
    const hydrated = await act(async () => hydrateRoot(page, <View />, { onRecoverableError }));
    expect([page.innerHTML, page.firstChild === p, onRecoverableError.mock.calls]).toEqual(['<p>dark</p>', true, []]);
    await act(async () => hydrated.unmount());
  });
});

describe('createHook and useOwned', () => {
  let alive = 0;
  const useCounter = createHook(({ signal, effect }: SignalsSvc) => (initial: number) => {
    const count = signal(initial);
    effect(() => {
      alive++;
      return () => alive--;
    });
    return { count, increment: () => count(count() + 1) };
  });
  function Counter({ initial = 0 }) {
    const { count, increment } = useCounter(initial);
    return (
      <button type="button" onClick={increment}>
        {useSubscribe(count)}
      </button>
    );
  }
  const click = () => act(async () => container.querySelector('button')!.click());

  it('give each component one living instance under StrictMode, until it unmounts', async () => {
    const svc = service();
    const app = (initial: number) => (
      <SignalProvider svc={svc}>
        <Counter initial={initial} />
        <Counter />
      </SignalProvider>
    );
    await show(app(5));
    await click();
    await show(app(100));
    expect([container.textContent, alive]).toEqual(['60', 2]);
    await show(null);
    expect(alive).toBe(0);
  });

  it('keep an instance while its Activity is hidden, and end it if it unmounts there', async () => {
    const svc = service();
    const app = (mode: 'hidden' | 'visible') => (
      <SignalProvider svc={svc}>
        <Activity mode={mode}>
          <Counter />
        </Activity>
      </SignalProvider>
    );
    await show(app('visible'));
    await click();
    await show(app('hidden'));
    await show(app('visible'));
    await click();
    expect([container.textContent, alive]).toEqual(['2', 1]);
    await show(app('hidden'));
    await show(null);
    expect(alive).toBe(0);
  });

  it('end what a discarded render made', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const never = new Promise<string>(() => {});
    const Waits = () => use(never);
    await show(
      <SignalProvider svc={service()}>
        <Suspense>
          <Counter />
          <Waits />
        </Suspense>
      </SignalProvider>,
    );
    expect(alive).toBeGreaterThan(0);
    vi.runAllTimers();
    expect(alive).toBe(0);
  });

  it('start over when an input changes', async () => {
    const log: string[] = [];
    const View = ({ id }: { id: string }) =>
      useOwned(() => {
        log.push(`make ${id}`);
        onCleanup(() => log.push(`end ${id}`));
        return id;
      }, [id]);
    for (const id of 'aab') await show(<View id={id} />);
    expect([container.textContent, log]).toEqual(['b', ['make a', 'make b', 'end a']]);
  });

  it('may write, as they are made, a signal that another component shows', async () => {
    const opened = signal(0);
    const Shown = () => useSubscribe(opened);
    const Opener = () => useOwned(() => void opened.update((count) => count + 1));
    await show([<Shown key="a" />]);
    await show([<Shown key="a" />, <Opener key="b" />]);
    expect(container.textContent).toBe('1');
  });

  it('ask for a provider', async () => {
    await show(
      <Boundary>
        <Counter />
      </Boundary>,
    );
    expect(container.textContent).toContain('needs a <SignalProvider>');
  });
});

describe('the other packages', () => {
  it('forms: typed text, checkboxes, radios, errors and a parsed submit', async () => {
    const Site = z.object({
      name: z.string().trim().min(2, 'Too short'),
      size: z.number(),
      lit: z.boolean(),
      kind: z.enum(['a', 'b']),
    });
    const saved = vi.fn();
    function Editor() {
      const form = useOwned(() => createFormFromSchema(Site, { initial: { kind: 'a' } }));
      return (
        <form onSubmit={form.handleSubmit(saved)}>
          <input {...useBind(form.fields.name)} />
          <input {...useBind(form.fields.size)} />
          <input type="checkbox" {...useBind(form.fields.lit)} />
          <input type="radio" {...useBind(form.fields.kind, 'b')} />
          <p>{useSubscribe(form.fields.name.errors)}</p>
        </form>
      );
    }
    await show(<Editor />);
    const [name, size, lit, kind] = container.querySelectorAll('input') as any;
    await type(name, 'n');
    await type(size, '1.');
    await act(async () => [name.focus(), name.blur(), lit.click(), kind.click()]);
    expect([container.textContent, name.getAttribute('aria-invalid'), size.value]).toEqual(['Too short', 'true', '1.']);
    await type(name, ' north ');
    await type(size, '1.5');
    await act(async () => container.querySelector('form')!.requestSubmit());
    expect(saved.mock.calls[0]![0]).toEqual({ name: 'north', size: 1.5, lit: true, kind: 'b' });
  });

  it("stores: each provider's own", async () => {
    const cartStore = defineStore('react-cart', { state: () => ({ count: 0 }) });
    const [a, b] = [service(), service()];
    const Cart = () => `${useSubscribe(useOwned(cartStore).count)}${useSubscribe(() => cartStore().count())}`;
    await show(
      [a, b].map((svc, i) => (
        <SignalProvider key={String(i)} svc={svc}>
          <Cart />
        </SignalProvider>
      )),
    );
    await act(async () => a(() => cartStore().count(3)));
    expect(container.textContent).toBe('3300');
  });

  it('query state and a resource: one batch, one request, aborted on unmount', async () => {
    const requests: AbortSignal[] = [];
    let move = () => {};
    function List() {
      const { rows } = useOwned(() => {
        const [page, sort] = [useQueryState('page', 1), useQueryState('sort', 'name')];
        move = () => batch(() => [page.update((n) => n + 1), sort('city')]);
        const rows = createResource(
          ({ key, signal }) => {
            requests.push(signal);
            return key[0] < 3 ? Promise.resolve(key.join()) : new Promise<string>(() => {});
          },
          { key: () => [page(), sort()] as const },
        );
        return { rows };
      });
      return useSubscribe(rows);
    }
    await show(<List />);
    expect(container.textContent).toBe('1,name');
    await act(async () => move());
    expect([container.textContent, requests.length]).toEqual(['2,city', 2]);
    await vi.waitFor(() => expect(location.search).toBe('?page=2&sort=city'));
    await act(async () => move());
    await show(null);
    await vi.waitFor(() => expect(requests[2]!.aborted).toBe(true));
  });

  it('the offline store: a live query', async () => {
    const sites = createOfflineStore<{ id: string; name: string }>('react-sites');
    await sites.ready;
    const Names = () =>
      useSubscribe(useOwned(() => sites.query({ orderBy: 'name' })))
        .map(({ name }) => name)
        .join();
    await show(<Names />);
    await act(() =>
      sites.putMany([
        { id: '1', name: 'south' },
        { id: '2', name: 'north' },
      ]),
    );
    expect(container.textContent).toBe('north,south');
    await show(null);
    sites.dispose();
  });

  it('a render inside an effect is not owned by it', async () => {
    const [tick, ended] = [signal(0), vi.fn()];
    const View = () => useOwned(() => void onCleanup(ended));
    const stop = effect(() => void (tick() || act(() => root.render(<View />))));
    tick(1);
    stop();
    expect(ended).not.toHaveBeenCalled();
  });
});
