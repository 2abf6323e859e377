// @vitest-environment happy-dom
import { signal } from 'haversack';
import { clearResources, createInfiniteResource, createResource, invalidate, prefetch } from 'haversack/http';
import { afterEach, expect, it, vi } from 'vitest';

afterEach(clearResources);
const settled = (resource: { loading(): boolean }) => vi.waitUntil(() => !resource.loading(), { interval: 1 });

function openLog(key: string) {
  const rows = [...'abcde'];
  const fetcher = vi.fn(async ({ cursor }: { cursor: number }) => ({
    rows: rows.slice(cursor, cursor + 2),
    next: cursor + 2 < rows.length ? cursor + 2 : null,
  }));
  const log = createInfiniteResource(fetcher, { key, first: 0, next: (page) => page.next });
  return {
    rows,
    fetcher,
    log,
    text: () =>
      log()
        ?.map((page) => page.rows.join(''))
        .join('|'),
  };
}

it('adds one page at a time to the end, and keeps the pages when one fails', async () => {
  const { fetcher, log, text } = openLog('paged');
  await settled(log);
  await Promise.all([log.loadMore(), log.loadMore()]);
  fetcher.mockRejectedValueOnce(new Error('down'));
  await log.loadMore();
  expect([text(), log.error(), log.hasMore()]).toEqual(['ab|cd', new Error('down'), true]);
  await log.loadMore();
  await log.loadMore();
  expect([text(), log.hasMore(), fetcher.mock.calls.map(([{ cursor }]) => cursor)]).toEqual([
    'ab|cd|e',
    false,
    [0, 2, 4, 4],
  ]);
  log.dispose();
});

it('loses neither an invalidation nor a request for more when they cross', async () => {
  const { rows, log, text } = openLog('crossed');
  await settled(log);
  rows[0] = 'A';
  void log.loadMore();
  invalidate('crossed');
  await settled(log);
  expect(text()).toBe('Ab|cd');
  rows[1] = 'B';
  invalidate('crossed');
  await log.loadMore();
  expect(text()).toBe('AB|cd|e');
  log.dispose();
});

it('keeps the identity of rows that have not changed, also when they move', async () => {
  let codes = ['a', 'b'];
  const list = createResource(async () => ({ items: codes.map((code) => ({ code, at: new Date(0) })) }), {
    key: 'rows',
  });
  await settled(list);
  const before = list()!;
  await list.refetch();
  expect(list()).toBe(before);
  codes = ['new', 'a', 'b'];
  await list.refetch();
  expect(list()!.items.map((row) => before.items.indexOf(row))).toEqual([-1, 0, 1]);
  list.dispose();
});

it('shares a prefetch with the resource that comes for it', async () => {
  const fetcher = vi.fn(async () => 'value');
  await prefetch(fetcher, { key: 'ahead' });
  const early = prefetch(fetcher, { key: 'meanwhile' });
  const [first, second] = ['ahead', 'meanwhile'].map((key) => createResource(fetcher, { key, staleTime: 60_000 }));
  expect(first!()).toBe('value');
  await early;
  expect([second!(), fetcher.mock.calls.length]).toEqual(['value', 2]);
});

it('waits for the resource that it depends on, and fetches again when the network returns', async () => {
  const online = signal(false);
  const user = createResource(async () => (online.peek() ? { id: 7 } : Promise.reject(new Error('offline'))), {
    key: 'user',
    refetchOnReconnect: true,
  });
  const fetcher = vi.fn(async ({ key }: any) => `orders of ${key[1]}`);
  const orders = createResource(fetcher, { key: () => ['orders', user()?.id], enabled: () => user() !== undefined });
  await settled(user);
  online.set(true);
  window.dispatchEvent(new Event('online'));
  await vi.waitFor(() => expect(orders()).toBe('orders of 7'));
  expect(fetcher).toHaveBeenCalledOnce();
});
