import { chromium, type LaunchOptions, type Page } from '@playwright/test';
import { type Engine, type TabDriver, TIME_ZONE } from './driver';

/** `initScript` runs in each page before the page's own scripts. */
export async function startChromium(options: LaunchOptions, initScript?: () => void): Promise<Engine> {
  const browser = await chromium.launch(options);
  return {
    async openProfile(proxyPort) {
      const proxy = { server: `socks5://127.0.0.1:${proxyPort}`, bypass: '<-loopback>' };
      const context = await browser.newContext({ proxy, timezoneId: TIME_ZONE });
      if (initScript) await context.addInitScript(initScript);
      return { openTab: async () => drive(await context.newPage()), close: () => context.close() };
    },
    close: () => browser.close(),
  };
}

function drive(page: Page): TabDriver {
  return {
    goto: (url) => page.goto(url),
    reload: () => page.reload(),
    close: () => page.close(),
    run: (expression) => page.evaluate(expression),
    click: (x, y) => page.mouse.click(x, y),
    type: (text) => page.keyboard.type(text),
    press: (key) => page.keyboard.press(key),
    pickFiles: async (input, paths) => (await page.evaluateHandle(input)).asElement()!.setInputFiles(paths),
    answerDialog: (accept, cause) =>
      Promise.all([
        page.waitForEvent('dialog').then((dialog) => (accept ? dialog.accept() : dialog.dismiss())),
        cause(),
      ]),
    screenshot: () => page.screenshot(),
    playwright: page,
  };
}
