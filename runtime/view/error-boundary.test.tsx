// @vitest-environment happy-dom
import { ErrorBoundary, effect, onCleanup, onMount, signal, type View } from 'haversack';
import { expect, it, vi } from 'vitest';
import { gate, onEachHost, settle } from './testing/hosts';

onEachHost((host) => {
  const guard = (children: View) => (
    <ErrorBoundary
      fallback={(error, retry) => (
        <button type="button" onClick={retry}>
          {String(error)}
        </button>
      )}
    >
      {children}
    </ErrorBoundary>
  );

  it('takes an error in setup, spares its siblings, and makes the children anew on retry', () => {
    let attempts = 0;
    const Flaky = () => {
      if (attempts++ === 0) throw new Error('setup');
      return 'works';
    };
    host.show(['[', guard([<b />, <Flaky />]), ']']);
    expect([host.text(), host.findAll('b')]).toEqual(['[Error: setup]', []]);
    host.fire(host.find('button'), 'click');
    expect(host.html()).toBe('[<b></b>works]');
  });

  it('takes an error in a later effect, and ends the children', () => {
    const [count, ended] = [signal(0), vi.fn()];
    const Watcher = () => {
      onCleanup(ended);
      effect(() => {
        if (count() > 0) throw new Error('later');
      });
      return 'fine';
    };
    host.show(guard(<Watcher />));
    count.set(1);
    expect([host.text(), ended.mock.calls.length]).toEqual(['Error: later', 1]);
  });

  it.each([
    ['effect', effect],
    ['onMount', onMount],
  ])('takes a rejection from an async %s', async (_, start) => {
    const work = gate();
    const Loader = () => {
      start(async () => void (await work.promise));
      return 'waiting';
    };
    host.show(guard(<Loader />));
    work.reject(new Error('async'));
    await settle();
    expect(host.text()).toBe('Error: async');
  });

  it('passes over a run that was aborted for a newer one', async () => {
    const page = signal(1);
    const Loader = () => {
      effect(() => {
        page();
        const work = gate();
        onCleanup(() => work.reject(new DOMException('superseded', 'AbortError')));
        return work.promise;
      });
      return page;
    };
    host.show(guard(<Loader />));
    page.set(2);
    await settle();
    expect(host.text()).toBe('2');
  });

  it('hands an error in its fallback to the next boundary', () => {
    const fail = (message: string) => () => {
      throw new Error(message);
    };
    host.show(guard(<ErrorBoundary fallback={fail('second')}>{fail('first')}</ErrorBoundary>));
    expect(host.text()).toBe('Error: second');
  });
});
