// @vitest-environment happy-dom
import { Await, computed, defer, ErrorBoundary, For, Portal, resource, Show, Suspense, signal } from 'haversack';
import { createResource } from 'haversack/http';
import { expect, it, vi } from 'vitest';
import { gate, onEachHost, settle } from '../view/testing/hosts';

onEachHost((host) => {
  const Loads = (props: { from: () => Promise<string> }) => {
    const value = resource(() => props.from());
    return <p>{() => value() ?? String(value.error())}</p>;
  };

  it('waits for every resource, of either kind, whose requests start together', async () => {
    const [a, b] = [gate(), gate()];
    const fetcher = vi.fn(() => b.promise);
    const Cached = () => createResource(fetcher);
    host.show([
      '[',
      <Suspense fallback={() => <i />}>
        head
        <Loads from={() => a.promise} />
        <Cached />
      </Suspense>,
      ']',
    ]);
    expect([host.html(), fetcher.mock.calls.length]).toEqual(['[<i></i>]', 1]);
    a.resolve('a');
    await settle();
    expect(host.html()).toBe('[<i></i>]');
    b.resolve('b');
    await settle();
    expect(host.html()).toBe('[head<p>a</p>b]');
  });

  it('waits for a resource from outside that is read inside, also through a computed', async () => {
    const answer = gate();
    const site = resource(() => answer.promise);
    const Upper = () => computed(() => site()?.toUpperCase());
    host.show([
      <Suspense fallback="1">{site}</Suspense>,
      <Suspense fallback="2">
        <Upper />
      </Suspense>,
      <Suspense fallback="3">-</Suspense>,
    ]);
    expect(host.text()).toBe('12-');
    answer.resolve('a');
    await settle();
    expect(host.text()).toBe('aA-');
  });

  it('is not hung by a rejection, nor by a resource that has gone', async () => {
    const [bad, open] = [gate(), signal(true)];
    host.show(
      <Suspense fallback="wait">
        <Loads from={() => bad.promise} />
        <Show when={open}>
          <Loads from={() => gate().promise} />
        </Show>
        <ErrorBoundary fallback={() => '!'}>
          <Await promise={bad.promise} />
        </ErrorBoundary>
      </Suspense>,
    );
    bad.reject(new Error('down'));
    await settle();
    expect(host.text()).toBe('wait');
    open.set(false);
    expect(host.text()).toBe('Error: down!');
  });

  it('stays open while a resource loads again, and keeps its nodes through a later wait', async () => {
    const [query, more, late] = [signal('a'), signal(false), gate()];
    host.show(
      <Suspense fallback="wait">
        <Loads from={async () => query()} />
        <Show when={more}>
          <Loads from={() => late.promise} />
        </Show>
      </Suspense>,
    );
    await settle();
    const p = host.find('p');
    query.set('b');
    expect(host.holds(p)).toBe(true);
    more.set(true);
    expect(host.text()).toBe('wait');
    late.resolve('c');
    await settle();
    expect([host.text(), host.find('p') === p]).toEqual(['bc', true]);
  });

  it('holds refs and portals until they are shown, through nested boundaries', async () => {
    const [outer, inner, seen] = [gate(), gate(), [] as boolean[]];
    const aside = host.show(<aside />);
    host.show(
      <Suspense fallback="outer">
        <Loads from={() => outer.promise} />
        <Suspense fallback="inner">
          <Loads from={() => inner.promise} />
          <input ref={(input) => seen.push(host.holds(input))} />
          <Portal target={aside}>toast</Portal>
        </Suspense>
      </Suspense>,
    );
    inner.resolve('i');
    await settle();
    expect([host.text(), seen]).toEqual(['outer', []]);
    outer.resolve('o');
    await settle();
    expect([host.text(), seen]).toEqual(['toastoi', [true]]);
  });

  it('leaves an inner wait to the inner boundary, or to an Await with its own pending view', async () => {
    const never = gate().promise;
    host.show(
      <Suspense fallback="outer">
        <Suspense fallback="inner">
          <Await promise={never} />
        </Suspense>
        <Await promise={never} pending=" own" />
      </Suspense>,
    );
    expect(host.text()).toBe('inner own');
  });

  it('can be moved and removed while it waits', async () => {
    const [rows, answer] = [signal(['a', 'b']), gate()];
    const app = host.mount(
      <For each={rows}>
        {(row) => (
          <Suspense fallback={`(${row})`}>
            {row}
            <Loads from={() => answer.promise} />
          </Suspense>
        )}
      </For>,
    );
    rows.set(['b', 'c', 'a']);
    expect(host.text()).toBe('(b)(c)(a)');
    rows.set(['a', 'b']);
    answer.resolve('!');
    await settle();
    expect(host.text()).toBe('a!b!');
    app.dispose();
    expect(host.root.childNodes.length).toBe(0);
  });

  it('waits for deferred children, but not for a placeholder that someone must reach', async () => {
    const ready = signal(false);
    const Sidebar = defer(async () => () => 'side', { trigger: { type: 'custom', when: ready } });
    const Editor = defer(async () => 'editor', { trigger: 'interaction', loading: () => '…' });
    host.show(
      <Suspense fallback="wait">
        {Sidebar}
        {Editor}
      </Suspense>,
    );
    await settle();
    expect(host.text()).toBe('wait');
    ready.set(true);
    await settle();
    expect(host.text()).toBe('side…');
  });
});
