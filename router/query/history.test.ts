// @vitest-environment happy-dom
import { describe, expect, it, vi } from 'vitest';
import { createBrowserHistory, createMemoryHistory, type History } from '../history';

function go(history: History, delta: number): Promise<void> {
  return new Promise((resolve) => {
    const stop = history.listen(() => {
      stop();
      resolve();
    });
    history.go(delta);
  });
}

describe.each([
  ['browser', createBrowserHistory],
  ['memory', () => createMemoryHistory()],
])('the %s history', (_, create) => {
  it('writes silently, and moves between entries with their state', async () => {
    const history = create();
    const listener = vi.fn();
    const stop = history.listen(listener);
    const present = () => [history.url().search, history.state()];
    history.write('push', new URL('?a', history.url()), { n: 1 });
    history.write('push', new URL('?b', history.url()), { n: 2 });
    history.write('replace', new URL('?c', history.url()), { n: 3 });
    expect(listener).not.toHaveBeenCalled();
    await go(history, -1);
    expect(present()).toEqual(['?a', { n: 1 }]);
    stop();
    await go(history, 1);
    expect(present()).toEqual(['?c', { n: 3 }]);
    expect(listener).toHaveBeenCalledOnce();
  });
});
