import { expect, test } from './support/engines';
import { usePage } from './support/page';

const site = usePage('query-state.tsx');

test('a batch is one entry, and Back undoes it in one step and drops a waiting write', async ({ tab }) => {
  await tab.goto(`${site.url}/?other=1#top`);
  await tab.evaluate("batch(() => { q.set('a b'); page.set(2); })");
  await expect.poll(tab.url).toMatch(/\/\?other=1&q=a\+b&page=2#top$/);
  await tab.evaluate("slow.set('late'); history.back(); new Promise((resolve) => setTimeout(resolve, 600))");
  expect(await tab.evaluate('[location.search, seen, slow()]')).toEqual(['?other=1', [' 1', 'a b 2', ' 1'], '']);
  await tab.evaluate('history.forward()');
  await expect.poll(() => tab.evaluate('seen.at(-1)')).toBe('a b 2');
});

test('the last of a thousand changes arrives', async ({ tab }) => {
  await tab.goto(site.url);
  await tab.evaluate('for (let at = 1; at <= 1000; at++) q.set(String(at))');
  await expect.poll(tab.url).toMatch(/\?q=1000$/);
});

test("beside another router, it follows that one's links and keeps its state", async ({ tab }) => {
  await tab.goto(site.url);
  await tab.evaluate("history.pushState({ theirs: 1 }, '', '/other?q=theirs')");
  // Without the Navigation API, nothing tells of the change until a parameter is next set.
  if (await tab.evaluate('Boolean(window.navigation)')) await expect.poll(() => tab.evaluate('q()')).toBe('theirs');
  await tab.evaluate('page.set(2)');
  expect(await tab.evaluate('q()')).toBe('theirs');
  expect(await tab.evaluate('[location.pathname + location.search, history.state]')).toEqual([
    '/other?q=theirs&page=2',
    { theirs: 1 },
  ]);
});
