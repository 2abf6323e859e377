import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from '@playwright/test';
import { chromiumOptions } from './testing/chromium.js';

const inEveryEngine = readdirSync('e2e').filter(
  (name) => name.endsWith('.spec.ts') && readFileSync(`e2e/${name}`, 'utf8').includes("from './support/engines'"),
);

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  // Without the root's path aliases, so that `haversack` is the built package.
  tsconfig: 'e2e/tsconfig.json',
  globalSetup: './testing/global-setup.js',
  // A test mostly waits for its browser. Each spec has its own ports, databases and folders.
  workers: 2,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions: await chromiumOptions() },
  projects: [
    { name: 'chromium' },
    { name: 'oldest', testMatch: /\/(engines|http|offline|photos)\.spec\.ts$/ },
    // These two run beside each other, so that each starts once.
    { name: 'firefox', use: { browserName: 'firefox' }, testMatch: inEveryEngine, workers: 1 },
    { name: 'webkit', use: { browserName: 'webkit' }, testMatch: inEveryEngine, workers: 1 },
  ],
});
