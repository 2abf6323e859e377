// WebKitGTK by plain WebDriver, on a display of its own. Its windows are private ones, as Safari's can be.
import { type ChildProcess, type StdioOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { listen } from '../../../testing/page-server.js';
import { type Engine, type Key, type Profile, type TabDriver, TIME_ZONE } from './driver';

type Send = (method: string, path: string, body?: object) => Promise<any>;

const KEYS: Record<Key, string> = {
  Backspace: '\uE003',
  Tab: '\uE004',
  Enter: '\uE006',
  Escape: '\uE00C',
  End: '\uE010',
  Home: '\uE011',
};

export async function startWebKit(driverPath: string, xvfbPath: string): Promise<Engine> {
  const home = await mkdtemp(join(tmpdir(), 'haversack-webkit-'));
  const screen = ['-displayfd', '1', '-screen', '0', '1280x1024x24', '-nolisten', 'tcp', '-noreset'];
  const xvfb = startGroup(xvfbPath, screen, process.env, ['ignore', 'pipe', 'ignore']);
  const [display] = await once(xvfb.child.stdout!, 'data');
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_RUNTIME_DIR: home,
    DISPLAY: `:${String(display).trim()}`,
    TZ: TIME_ZONE,
    // No session bus is started for it, and nothing waits for a graphics card.
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    NO_AT_BRIDGE: '1',
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  return {
    openProfile: (proxyPort) => openProfile(driverPath, env, proxyPort),
    async close() {
      await xvfb.stop();
      await rm(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** Starts a program in a process group, so that all that it starts ends with it. */
function startGroup(path: string, args: string[], env: NodeJS.ProcessEnv, stdio: StdioOptions = 'ignore') {
  const child: ChildProcess = spawn(path, args, { env, stdio, detached: true });
  const ended = once(child, 'exit');
  const kill = () => {
    try {
      process.kill(-child.pid!, 'SIGTERM');
    } catch {
      // It has ended already.
    }
  };
  process.once('exit', kill);
  return {
    child,
    async stop() {
      process.off('exit', kill);
      kill();
      await ended;
    },
  };
}

/** A driver holds one session, and a session one profile. */
async function openProfile(driverPath: string, env: NodeJS.ProcessEnv, proxyPort: number): Promise<Profile> {
  const free = await listen(() => new Response());
  await free.close();
  const driver = startGroup(driverPath, [`--port=${new URL(free.url).port}`], env);
  const request: Send = async (method, path, body = {}) => {
    const response = await fetch(free.url + path, { method, body: method === 'POST' ? JSON.stringify(body) : null });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit, ${path.split('/').slice(3).join('/')}: ${value.error} ${value.message}`);
    return value;
  };
  try {
    await expect(() => request('GET', '/status')).toPass({ intervals: [20], timeout: 30_000 });
    // The driver accepts a SOCKS proxy as a capability and then does not use it, so the browser itself is told.
    const args = ['--automation', `--proxy=socks5://127.0.0.1:${proxyPort}`];
    // With arguments it wants the browser's path too, and only the driver knows where the system keeps that.
    const binary = readFileSync(driverPath, 'latin1').match(/\/[\w./-]+\/MiniBrowser/)?.[0];
    const { sessionId } = await request('POST', '/session', {
      capabilities: {
        alwaysMatch: { 'webkitgtk:browserOptions': { binary, args }, unhandledPromptBehavior: 'ignore' },
      },
    });
    const send: Send = (method, path, body) => request(method, `/session/${sessionId}${path}`, body);
    // The first window stays blank: it keeps the session alive when a test closes its last tab.
    const first: string = await send('GET', '/window');
    let [current, queue] = [first, Promise.resolve()];
    /** Commands go to whichever window is current, so tabs take turns. */
    const sendTo =
      (handle: string): Send =>
      (method, path, body) => {
        const result = queue.then(async () => {
          if (current !== handle) await send('POST', '/window', { handle });
          current = handle;
          return send(method, path, body);
        });
        queue = result.catch(() => {});
        return result;
      };
    return {
      openTab: async () => drive(sendTo((await sendTo(first)('POST', '/window/new', { type: 'window' })).handle)),
      close: driver.stop,
    };
  } catch (error) {
    await driver.stop();
    throw error;
  }
}

/** Gives up its turn after a moment, so that a promise in one tab can wait for what a test does in another. */
const AWAIT_BRIEFLY = `
  const [id, expression, done] = arguments;
  const runs = (window.__runs ??= {});
  if (expression) runs[id] = (0, eval)(expression);
  if (!runs[id]) throw new Error('The page was left.');
  runs[id].then(done);
  setTimeout(done, 100, null);`;

function drive(send: Send): TabDriver {
  let runs = 0;
  const act = (source: object) => send('POST', '/actions', { actions: [source] });
  const keys = (values: string[]) =>
    act({
      type: 'key',
      id: 'keyboard',
      actions: values.flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value }))),
    });
  const execute = (script: string) => send('POST', '/execute/sync', { script, args: [] });
  /** The driver may answer before the new page has loaded. */
  async function navigate(command: string, body?: object) {
    await execute("addEventListener('hashchange', () => delete window.__isLeft); window.__isLeft = true");
    await send('POST', command, body);
    const isLoaded = "return !window.__isLeft && document.readyState === 'complete'";
    await expect(async () => expect(await execute(isLoaded)).toBe(true)).toPass({ intervals: [20], timeout: 30_000 });
  }
  return {
    goto: (url) => navigate('/url', { url }),
    reload: () => navigate('/refresh'),
    close: () => send('DELETE', '/window'),
    async run(expression) {
      const id = ++runs;
      for (let start: string | null = expression; ; start = null) {
        const result = await send('POST', '/execute/async', { script: AWAIT_BRIEFLY, args: [id, start] });
        if (result !== null) return result;
      }
    },
    click: (x, y) =>
      act({
        type: 'pointer',
        id: 'mouse',
        actions: [
          { type: 'pointerMove', x, y, duration: 0 },
          { type: 'pointerDown', button: 0 },
          { type: 'pointerUp', button: 0 },
        ],
      }),
    type: (text) => keys([...text]),
    press: (key) => keys([KEYS[key]]),
    async pickFiles(input, paths) {
      const element = await execute(`return ${input}`);
      await send('POST', `/element/${Object.values(element)[0]}/value`, { text: paths.join('\n') });
    },
    async answerDialog(accept, cause) {
      // The dialog may open before the command that causes it has been answered.
      await cause().catch((error) => expect(error.message).toContain('unexpected alert open'));
      await expect(() => send('POST', accept ? '/alert/accept' : '/alert/dismiss')).toPass({ timeout: 30_000 });
    },
    screenshot: async () => Buffer.from(await send('GET', '/screenshot'), 'base64'),
  };
}
