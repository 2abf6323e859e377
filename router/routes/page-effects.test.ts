// @vitest-environment happy-dom
import { createRouter, type RouterOptions } from 'haversack/router';
import { expect, it, onTestFinished, vi } from 'vitest';

function open(options: Partial<RouterOptions>) {
  history.replaceState(null, '', '/');
  const routes = [{ path: '/' }, { path: '/a', title: 'First' }, { path: '/b', title: () => 'Second' }];
  const router = createRouter({ routes, ...options });
  onTestFinished(router.dispose);
  return router;
}

it('announces a new title in the given words, but not the first page or a change of the query', async () => {
  const formatRouteAnnouncement = vi.fn((title: string) => `Now at ${title}`);
  const router = open({ formatRouteAnnouncement });
  for (const to of ['/a', '?page=2', '/b']) await router.navigate(to);
  expect(formatRouteAnnouncement.mock.calls).toEqual([['First'], ['Second']]);
  await vi.waitFor(() => expect(document.body.textContent).toContain('Now at Second'));
});

it('sets the title and announces nothing when told not to', async () => {
  const formatRouteAnnouncement = vi.fn(String);
  await open({ announceRouteChanges: false, formatRouteAnnouncement }).navigate('/a');
  expect([document.title, formatRouteAnnouncement.mock.calls]).toEqual(['First', []]);
});
