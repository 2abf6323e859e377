import { expect, type Page, test } from '@playwright/test';
import { useServedApp } from './support/served';

const site = useServedApp();
const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
const hydrated = (page: Page) => expect(page.locator('body[data-ready]')).toBeAttached();

/** Opens a page and holds its script back. The result lets it run. */
async function openUnhydrated(page: Page, path: string) {
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/client.js', (route) => held.then(() => route.continue()));
  await page.goto(site.url + path, { waitUntil: 'commit' });
  await expect(page.locator('#haversack-data')).toBeAttached();
  await page.evaluate("window.served = [...document.querySelectorAll('#app *:not(span, tbody)')]");
  return () => [release(), hydrated(page)][1];
}

test("the browser's bundle has no server code, and no Zod that only an action used", () => {
  expect(site.client).toContain('Sending');
  expect(site.client).not.toMatch(/planted-secret|Too short|ZodError/);
});

test('a page boots from its own data, and then asks once for each navigation', async ({ page }) => {
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url().slice(site.url.length)));
  await page.goto(`${site.url}/item/zero`);
  await hydrated(page);
  await link(page, '/item/one').click();
  await expect(page.locator('h1')).toHaveText('one 1970 1');
  await expect(page).toHaveTitle('one');
  await link(page, '/item/one?tag=b').click();
  await expect(page.locator('h1')).toHaveText('one 1970 1 b');
  await page.goBack();
  await expect(page.locator('h1')).toHaveText('one 1970 1');
  expect(requests).toEqual(['/item/zero', '/client.js', '/item/one?__data=1']);
});

test('redirects and failures work on navigation, and tell nothing of the server', async ({ page }) => {
  const response = await page.goto(`${site.url}/broken`);
  expect([response!.status(), await response!.text()]).toEqual([
    500,
    expect.not.stringMatching(/planted|data:text| at /),
  ]);
  await hydrated(page);
  await expect(page.locator('h1')).toHaveText('Something went wrong on the server.');
  await link(page, '/away').hover();
  await link(page, '/moved').click();
  await expect(page).toHaveURL(/\/item\/new$/);
  await link(page, '/gone').click();
  await expect(page.locator('h1')).toHaveText('Page not found');
  await link(page, '/away').click();
  await expect(page.locator('h1')).toHaveText('outside');
  await page.goBack();
  await expect(page).toHaveURL(/\/gone$/);
});

for (const moved of [false, true]) {
  test(`what was typed before hydration stays, with its caret, ${moved ? 'through a mismatch' : 'in the same nodes'}`, async ({
    page,
  }) => {
    const hydrate = await openUnhydrated(page, `/typing?moved=${moved}`);
    await page.getByLabel('ticked').check();
    await page.getByLabel('kind').selectOption('b');
    await page.getByLabel('story').fill('long');
    await page.getByLabel('name').fill('typd');
    await page.keyboard.press('ArrowLeft');
    await hydrate();
    await expect(page.locator('output')).toHaveText('typd,true,b,long');
    await page.keyboard.type('e');
    await expect(page.locator('output')).toHaveText('typed,true,b,long');
    await expect(page.getByLabel('local')).toHaveValue('in the browser');
    expect(await page.evaluate('served.every((node) => node.isConnected)')).toBe(!moved);
  });
}

test('editable content keeps what was typed before hydration', async ({ page }) => {
  const hydrate = await openUnhydrated(page, '/typing');
  await page.locator('[contenteditable]').fill('rich');
  await hydrate();
  await expect(page.locator('output, [contenteditable]')).toHaveText(['first,false,a,rich', 'rich']);
});

test('hostile text stays text, before and after hydration, and styles apply under the policy', async ({ page }) => {
  const text = `red;position:fixed"'></title></style></textarea></script><img src=x><!--`;
  const check = async () => {
    expect(await page.evaluate("[document.title, document.querySelector('h1').title, document.images.length]")).toEqual(
      [text, text, 0],
    );
    await expect(page.locator('h1')).toContainText(text);
  };
  const hydrate = await openUnhydrated(page, `/item/${encodeURIComponent(text)}`);
  await check();
  await expect(page.locator('h1')).toHaveAttribute('style', 'width:90px');
  await hydrate();
  await check();
  await expect(page.locator('h1')).toHaveCSS('width', '90px');
  const html = await (await page.request.get(`${site.url}/styled?text=${encodeURIComponent(text)}`)).text();
  await page.goto('about:blank');
  await page.setContent(html);
  expect(await page.evaluate("[document.images.length, document.querySelector('textarea').value]")).toEqual([0, text]);
});

for (const javaScriptEnabled of [false, true]) {
  test.describe(`a form action with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`, () => {
    test.use({ javaScriptEnabled });

    async function open(page: Page) {
      await page.goto(`${site.url}/notes`);
      if (javaScriptEnabled) await hydrated(page);
      const loads = { count: 0 };
      page.on('load', () => loads.count++);
      return {
        loads,
        send: (text: string) =>
          page
            .getByLabel('text')
            .fill(text)
            .then(() => page.getByRole('button').click()),
      };
    }

    test('keeps the text through errors, and then shows the result and fresh data', async ({ page }) => {
      const { loads, send } = await open(page);
      for (const [text, outcome] of [
        ['ab', 'text: Too short'],
        ['crash', 'Something went wrong on the server.'],
      ]) {
        await send(text!);
        await expect(page.locator('output')).toHaveText(outcome!);
        await expect(page.getByLabel('text')).toHaveValue(text!);
      }
      await send('north');
      await expect(page.locator('output, p')).toHaveText(['1', 'north']);
      await expect(page.getByLabel('text')).toHaveValue('');
      expect([page.url(), loads.count > 0]).toEqual([`${site.url}/notes`, !javaScriptEnabled]);
      await page.reload();
      await expect(page.locator('output, p')).toHaveText(['', 'north']);
    });

    test('follows a redirect, and refuses a body that is too large', async ({ page }) => {
      const { send } = await open(page);
      await send('leave');
      await expect(page.locator('h1')).toContainText('left');
      await (await open(page)).send('x'.repeat(20_000));
      await expect(page.getByText('over the limit of 10000 bytes')).toBeVisible();
      expect(site.notes).toEqual([]);
    });
  });
}

test('a post under way is not sent twice, keeps later typing, and its result stays with its page', async ({ page }) => {
  await page.goto(`${site.url}/item/one`);
  await hydrated(page);
  await link(page, '/notes').click();
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/*__action*', (route) => held.then(() => route.continue()));
  await page.getByLabel('text').pressSequentially('north\n\n and more');
  await expect(page.getByRole('button')).toHaveText('Sending');
  release();
  await expect(page.locator('output, p').first()).toHaveText('1');
  await expect(page.getByLabel('text')).toHaveValue('north and more');
  await page.goBack();
  await expect(page.locator('h1')).toBeVisible();
  await page.goForward();
  await expect(page.locator('output')).toHaveText('');
  expect(site.notes).toEqual(['north']);
});

test('a post with no network keeps the text', async ({ page, context }) => {
  await page.goto(`${site.url}/notes`);
  await hydrated(page);
  await context.setOffline(true);
  await page.getByLabel('text').pressSequentially('north\n');
  await expect(page.locator('output')).toContainText('could not be sent');
  await expect(page.getByLabel('text')).toHaveValue('north');
});

test('a post made before hydration still shows its outcome after it', async ({ page }) => {
  const hydrate = await openUnhydrated(page, '/notes');
  await page.getByLabel('text').pressSequentially('ab\n');
  await expect(page.locator('output')).toHaveText('text: Too short');
  await hydrate();
  await expect(page.locator('output')).toHaveText('text: Too short');
  await expect(page.getByLabel('text')).toHaveValue('ab');
});

test("another site's form is refused", async ({ page }) => {
  await page.setContent(
    `<form method="POST" action="${site.url}/notes?__action=addNote"><button name="text" value="forged">go</button></form>`,
  );
  await page.getByRole('button').click();
  await expect(page.getByText("Another site's page may not post")).toBeVisible();
  expect(site.notes).toEqual([]);
});
