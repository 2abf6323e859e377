import { expect, test } from '@playwright/test';
import { usePage } from './support/page';

const site = usePage('async-view.tsx');

test('the viewport trigger waits for the scroll, less its margin', async ({ page }) => {
  await page.goto(site.url);
  await page.evaluate('scrollTo(0, 3000 - innerHeight - 200)');
  await expect(page.getByText('early loaded')).toBeAttached();
  expect(await page.evaluate('loads')).toEqual(['early']);
  await page.evaluate('scrollTo(0, 4000)');
  await expect(page.getByText('far loaded')).toBeVisible();
});

test('a keyboard reaches an interaction trigger, and a pointer a hover', async ({ page }) => {
  await page.goto(site.url);
  await page.keyboard.press('Tab');
  await expect(page.getByText('editor loaded')).toBeVisible();
  expect(await page.evaluate('loads')).toEqual(['editor']);
  await expect(page.getByText('editor loaded')).toBeFocused();
  await page.getByText('tip waiting').hover();
  await expect(page.getByText('tip loaded')).toBeVisible();
});

test('a ref under Suspense can focus its element once that is shown', async ({ page }) => {
  await page.goto(site.url);
  await expect(page.getByText('suspended')).toBeVisible();
  await page.evaluate("answer('done')");
  await expect(page.getByLabel('late')).toBeFocused();
});

test('Suspense does not take away a field that someone is typing in', async ({ page }) => {
  await page.goto(site.url);
  await page.evaluate("answer('done')");
  await page.getByLabel('late').pressSequentially('chicago');
  await expect(page.getByLabel('late')).toHaveValue('chicago');
  await expect(page.getByLabel('late')).toBeFocused();
});

/** Runs in the page before its script, and keeps a list of what has been started and not stopped. */
function recordStarts() {
  const open = { listeners: [] as any[][], timers: new Set(), idle: new Set(), observers: new Set() };
  const after = (host: any, name: string, note: (self: any, args: any[], result: any) => unknown) => {
    const original = host[name];
    host[name] = function (...args: any[]) {
      const result = original.apply(this, args);
      note(this, args, result);
      return result;
    };
  };
  after(EventTarget.prototype, 'addEventListener', (self, [type, listener]) =>
    open.listeners.push([self, type, listener]),
  );
  after(EventTarget.prototype, 'removeEventListener', (self, [type, listener]) => {
    open.listeners = open.listeners.filter(([a, b, c]) => a !== self || b !== type || c !== listener);
  });
  for (const [start, stop, ids] of [
    ['setTimeout', 'clearTimeout', open.timers],
    ['requestIdleCallback', 'cancelIdleCallback', open.idle],
  ] as const) {
    after(window, start, (_, __, id) => ids.add(id));
    after(window, stop, (_, [id]) => ids.delete(id));
  }
  for (const { prototype } of [IntersectionObserver, MutationObserver]) {
    after(prototype, 'observe', (self) => open.observers.add(self));
    after(prototype, 'disconnect', (self) => open.observers.delete(self));
  }
  const count = () => [open.listeners.length, open.timers.size, open.idle.size, open.observers.size];
  Object.assign(window, { count });
}

test('mounting and disposing everything 1,000 times leaves nothing behind', async ({ page }) => {
  await page.addInitScript(recordStarts);
  await page.goto(site.url);
  const [before, during, after] = await page.evaluate(() => {
    const { count, countSubscriptions, mountEverything } = window as any;
    const nodes = () => document.querySelectorAll('body :not([aria-live], [aria-live] *)').length;
    const measure = (): number[] => [countSubscriptions(), ...count(), nodes()];
    const counts = [measure()];
    for (let i = 0; i < 1000; i++) {
      const dispose = mountEverything();
      if (i === 0) counts.push(measure());
      dispose();
    }
    return [...counts, measure()];
  });
  expect(during!.map((count, i) => count > before![i]!)).toEqual(before!.map(() => true));
  expect(after).toEqual(before);
});
