import { defineConfig } from '@playwright/test';
import { chromiumOptions } from './testing/chromium.js';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  // Without the root's path aliases, so that `haversack` is the built package.
  tsconfig: 'e2e/tsconfig.json',
  globalSetup: './testing/global-setup.js',
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions: await chromiumOptions() },
});
