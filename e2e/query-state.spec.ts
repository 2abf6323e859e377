import { expect, test } from '@playwright/test';
import { usePage } from './support/page';

const site = usePage('query-state.tsx');

test('a batch is one entry, and Back undoes it in one step and drops a waiting write', async ({ page }) => {
  await page.goto(`${site.url}/?other=1#top`);
  await page.evaluate("batch(() => { q.set('a b'); page.set(2); })");
  await expect(page).toHaveURL(/\/\?other=1&q=a\+b&page=2#top$/);
  await page.evaluate("slow.set('late'); history.back(); new Promise((resolve) => setTimeout(resolve, 600))");
  expect(await page.evaluate('[location.search, seen, slow()]')).toEqual(['?other=1', [' 1', 'a b 2', ' 1'], '']);
  await page.goForward();
  expect(await page.evaluate('seen.at(-1)')).toBe('a b 2');
});

test('the last of a thousand changes arrives', async ({ page }) => {
  await page.goto(site.url);
  await page.evaluate('for (let at = 1; at <= 1000; at++) q.set(String(at))');
  await expect(page).toHaveURL(/\?q=1000$/);
});

test("beside another router, it follows that one's links and keeps its state", async ({ page }) => {
  await page.goto(site.url);
  await page.evaluate("history.pushState({ theirs: 1 }, '', '/other?q=theirs')");
  await expect.poll(() => page.evaluate('q()')).toBe('theirs');
  await page.evaluate('page.set(2)');
  expect(await page.evaluate('[location.pathname + location.search, history.state]')).toEqual([
    '/other?q=theirs&page=2',
    { theirs: 1 },
  ]);
});
