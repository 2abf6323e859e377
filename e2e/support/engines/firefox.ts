// Playwright drives only its own build of Firefox, so Puppeteer drives the one that is installed.
import puppeteer, { type Dialog, type ElementHandle, type Page } from 'puppeteer-core';
import { type Engine, type TabDriver, TIME_ZONE } from './driver';
import { startNetwork } from './network';

export async function startFirefox(executablePath: string): Promise<Engine> {
  // What Firefox asks for on its own account, outside any profile, ends here.
  const nowhere = await startNetwork();
  nowhere.goOffline();
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath,
    timeout: 90_000,
    env: { ...process.env, TZ: TIME_ZONE, MOZ_CRASHREPORTER_DISABLE: '1' },
    defaultViewport: null,
    extraPrefsFirefox: {
      'network.proxy.type': 1,
      'network.proxy.socks': '127.0.0.1',
      'network.proxy.socks_port': nowhere.port,
      'network.proxy.socks5_remote_dns': true,
      'network.proxy.allow_hijacking_localhost': true,
      'network.proxy.testing_localhost_is_secure_when_hijacked': true,
      'network.proxy.failover_direct': false,
      'network.proxy.allow_bypass': false,
      'network.dns.disabled': true,
      'network.trr.mode': 5,
    },
  });
  // Puppeteer can ask only for an HTTP proxy, which would lift the limit of six connections to a host.
  const { connection } = browser as any;
  const send = connection.send.bind(connection);
  connection.send = (method: string, params: any, ...rest: unknown[]) => {
    const socksProxy = params?.proxy?.httpProxy;
    if (socksProxy) params.proxy = { proxyType: 'manual', socksProxy, socksVersion: 5 };
    return send(method, params, ...rest);
  };
  return {
    async openProfile(proxyPort) {
      const context = await browser.createBrowserContext({ proxyServer: `127.0.0.1:${proxyPort}` });
      return { openTab: async () => drive(await context.newPage()), close: () => context.close() };
    },
    async close() {
      await browser.close();
      await nowhere.close();
    },
  };
}

function drive(page: Page): TabDriver {
  return {
    goto: (url) => page.goto(url),
    reload: () => page.reload(),
    close: () => page.close(),
    run: (expression) => page.evaluate(expression) as Promise<string>,
    click: (x, y) => page.mouse.click(x, y),
    type: (text) => page.keyboard.type(text),
    press: (key) => page.keyboard.press(key),
    pickFiles: async (input, paths) =>
      ((await page.evaluateHandle(input)) as ElementHandle<HTMLInputElement>).uploadFile(...paths),
    answerDialog: (accept, cause) =>
      Promise.all([
        new Promise<Dialog>((resolve) => page.once('dialog', resolve)).then((dialog) =>
          accept ? dialog.accept() : dialog.dismiss(),
        ),
        cause(),
      ]),
    screenshot: () => page.screenshot(),
  };
}
