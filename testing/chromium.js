import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';

// The headless shell draws no window around each page, which halves the time of a test.
const NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome.exe',
];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];

/** Playwright's launch options for the Chromium in CHROMIUM_PATH, on PATH or, on Linux, in @sparticuz/chromium. */
export async function chromiumOptions() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = process.env.CHROMIUM_PATH || [...onPath, ...USUAL_PLACES].find((path) => existsSync(path));
  if (executablePath) return { executablePath };
  if (process.platform !== 'linux') throw new Error('No Chromium was found. Install Chrome, or set CHROMIUM_PATH.');
  // Only its binary: the arguments that it suggests turn web security off.
  const { default: bundled, inflate } = await import('@sparticuz/chromium');
  const binary = await bundled.executablePath();
  if (spawnSync(binary, ['--version']).status === 0) return { executablePath: binary };
  // A bare system lacks the libraries that it links to, which the package also brings.
  const libraries = await inflate(
    join(createRequire(import.meta.url).resolve('@sparticuz/chromium'), '../../bin/al2023.tar.br'),
  );
  return { executablePath: binary, env: { ...process.env, LD_LIBRARY_PATH: join(libraries, 'lib') } };
}
