import { expect, type Tab, test } from './support/engines';
import { usePage } from './support/page';

const site = usePage('router.tsx');
const heading = (tab: Tab) => tab.find('h1');
const scrolled = (tab: Tab) => expect.poll(() => tab.evaluate('Math.round(scrollY)'));

async function follow(tab: Tab, name: string) {
  await tab.link(name).click();
  await expect.poll(heading(tab).text).toBe(name);
}

for (const [mode, start] of [
  ['browser', '/'],
  ['hash', '/hash.html#/'],
] as const) {
  test.describe(`${mode} history`, () => {
    test.beforeEach(({ tab }) => tab.goto(site.url + start));

    test('a link sets the title, moves the focus and is announced', async ({ tab }) => {
      await follow(tab, 'List');
      await expect.poll(() => tab.evaluate('document.title')).toBe('List');
      await expect.poll(heading(tab).isFocused).toBe(true);
      await expect.poll(tab.find('[aria-live=polite]').text).toBe('Now at List');
      await tab.field('Search').type('bay');
      await expect.poll(tab.url).toBe(`${site.url}${start}list?q=bay`);
      await expect.poll(tab.field('Search').isFocused).toBe(true);
      await tab.link('List').click();
      await expect.poll(tab.field('Search').value).toBe('');
    });

    test('Back and a reload bring back the scroll position, the filters and the snapshot', async ({ tab }) => {
      await follow(tab, 'List');
      await tab.field('Search').fill('bay');
      await tab.field('Note').fill('typed');
      // Firefox scrolls the caret into view a frame after a keystroke.
      await tab.evaluate('new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))');
      await tab.evaluate('scrollTo(0, 2000)');
      await follow(tab, 'Home');
      for (const step of [() => tab.evaluate('history.back()'), () => tab.reload()]) {
        await step();
        await expect.poll(tab.field('Search').value).toBe('bay');
        await expect.poll(tab.field('Note').value).toBe('typed');
        await scrolled(tab).toBe(2000);
      }
      await tab.link('Deep').click();
      const isInView = (row: Element) =>
        row.getBoundingClientRect().bottom > 0 && row.getBoundingClientRect().top < innerHeight;
      await expect.poll(() => tab.find('#row-150').read(isInView)).toBe(true);
      await follow(tab, 'Home');
      await follow(tab, 'List');
      await scrolled(tab).toBe(0);
    });

    test('unsaved text holds links, Back and Forward, and the history stays whole', async ({ tab }) => {
      await follow(tab, 'Form');
      await follow(tab, 'List');
      await tab.evaluate('history.back()');
      await tab.field('Text').type('unsaved');
      for (const action of ["document.querySelector('a').click()", 'history.back()', 'history.forward()']) {
        await tab.answer(action, false);
        await expect.poll(tab.field('Text').value).toBe('unsaved');
        await expect.poll(tab.url).toBe(`${site.url}${start}form`);
      }
      await tab.answer('history.forward()', true);
      await expect.poll(heading(tab).text).toBe('List');
      await tab.evaluate('history.go(-2)');
      await expect.poll(heading(tab).text).toBe('Home');
    });

    test('unsaved text holds a reload', async ({ tab, browserName }) => {
      test.skip(browserName === 'webkit', "WebKit's driver answers the question before unloading by itself.");
      await follow(tab, 'Form');
      await tab.field('Text').type('unsaved');
      await tab.answer('location.reload()', false);
      expect(await tab.field('Text').value()).toBe('unsaved');
    });
  });
}

test('a modified click opens a tab, and leaves this one as it is', async ({ tab, browserName }) => {
  test.skip(browserName !== 'chromium', 'Only Playwright tells of a tab that the browser opens.');
  await tab.goto(site.url);
  const opened = tab.playwright.context().waitForEvent('page');
  await tab.playwright.getByRole('link', { name: 'Form' }).click({ modifiers: ['ControlOrMeta'] });
  await expect((await opened).getByRole('heading')).toHaveText('Form');
  expect(await heading(tab).text()).toBe('Home');
});
