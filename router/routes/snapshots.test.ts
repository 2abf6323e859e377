// @vitest-environment happy-dom
import { signal } from 'haversack';
import { createMemoryHistory, createRouter, enableSnapshots, useQueryState, withHistory } from 'haversack/router';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

describe.each(['session', 'history'] as const)('snapshots in %s', (storage) => {
  function open(hasRouter: boolean) {
    const history = createMemoryHistory();
    return withHistory(history, (dispose) => {
      onTestFinished(dispose);
      if (hasRouter) createRouter({ routes: [{ path: '/' }], history });
      const note = signal('');
      enableSnapshots({ note }, { storage });
      return { history, note, page: useQueryState('page', 1, { history: 'push' }) };
    });
  }

  it.each([true, false])('tell apart the entries that URL state adds (router: %s)', (hasRouter) => {
    const { history, note, page } = open(hasRouter);
    note.set('one');
    page.set(2);
    note.set('two');
    const seen = [note()];
    for (const delta of [-1, 1]) {
      history.go(delta);
      seen.push(note());
    }
    expect(seen).toEqual(['two', 'one', 'two']);
  });

  it('keep the last of a burst when the entry is left at once', () => {
    const { history, note, page } = open(true);
    for (let count = 1; count <= 50; count++) note.set(`${count}`);
    page.set(2);
    expect(note()).toBe('50');
    note.set('other');
    history.go(-1);
    expect(note()).toBe('50');
  });

  it('follow the scroll position, and put it back', async () => {
    const scrollTo = vi.fn();
    vi.stubGlobal('scrollTo', scrollTo);
    vi.stubGlobal('scrollY', 300);
    onTestFinished(() => void vi.unstubAllGlobals());
    const history = createMemoryHistory();
    const visit = () =>
      withHistory(history, (dispose) => {
        enableSnapshots({ scrollY: signal(0) }, { storage });
        return dispose;
      });
    const leave = visit();
    dispatchEvent(new Event('scroll'));
    leave();
    onTestFinished(visit());
    await vi.waitFor(() => expect(scrollTo.mock.calls).toEqual([[{ top: 300 }]]));
  });
});
