import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import base from '../vitest.config.ts';

// `haversack` is today's source, as in every other test. Node loads the released builds as they are.
export default defineConfig({
  ...base,
  root: fileURLToPath(new URL('..', import.meta.url)),
  test: {
    include: ['released/*.test.ts'],
    globalSetup: 'testing/global-setup.js',
    testTimeout: base.test?.testTimeout,
    hookTimeout: base.test?.hookTimeout,
    server: { deps: { external: [/\/released\/dist\//] } },
  },
});
