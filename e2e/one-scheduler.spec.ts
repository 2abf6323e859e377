import { expect, test } from './support/engines';
import { usePage } from './support/page';

const requests: string[] = [];
const site = usePage('one-scheduler.tsx', (request) => {
  requests.push(new URL(request.url).search);
  return Response.json(requests.at(-1));
});

test('one batch over five packages makes one run, history entry, storage write, transaction and request', async ({
  tab,
}) => {
  await tab.goto(site.url);
  await expect.poll(tab.find('output').text).toBe('?q=&page=1');
  await tab.evaluate('notes.ready');
  requests.length = 0;

  const counts = await tab.evaluate(async () => {
    const app = window as any;
    const calls: string[] = [];
    const count = (target: any, method: string) => {
      const original = target[method];
      target[method] = function (...args: unknown[]) {
        calls.push(method);
        return original.apply(this, args);
      };
    };
    count(History.prototype, 'pushState');
    count(History.prototype, 'replaceState');
    count(Storage.prototype, 'setItem');
    count(IDBDatabase.prototype, 'transaction');
    app.runs.length = 0;
    const entries = history.length;
    const stored = app.changeEverything();
    const runs = [...app.runs];
    await stored;
    return { runs, calls, entries: history.length - entries };
  });
  await expect.poll(tab.find('output').text).toBe('?q=runway&page=2');

  expect(counts.runs).toEqual(['Thigpen Bay dark 50 runway 2 one,two true']);
  expect([counts.calls.sort(), counts.entries]).toEqual([['pushState', 'setItem', 'transaction'], 1]);
  expect(requests).toEqual(['?q=runway&page=2']);
  // The answer is the only other cause of a run.
  expect(await tab.evaluate('runs.slice(1)')).toEqual(['Thigpen Bay dark 50 runway 2 one,two false']);

  await tab.reload();
  await tab.evaluate('notes.ready');
  expect(await tab.evaluate('runs.at(-1)')).toMatch(/dark 50 runway 2 one,two/);
  await tab.evaluate('history.back()');
  await expect.poll(tab.find('output').text).toBe('?q=&page=1');
});
