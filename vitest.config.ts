import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));

// Tests import the package by its public paths, and get its source with the development checks on.
export default defineConfig({
  define: { __DEV__: 'true' },
  oxc: { jsx: { runtime: 'automatic', importSource: 'haversack' } },
  resolve: {
    alias: [
      { find: /^haversack$/, replacement: `${root}runtime/index.ts` },
      { find: /^haversack\/(jsx(?:-dev)?-runtime)$/, replacement: `${root}runtime/$1.ts` },
      { find: /^haversack\/(react|vite)$/, replacement: `${root}runtime/$1/index.ts` },
      { find: /^haversack\/(.+)$/, replacement: `${root}$1/index.ts` },
    ],
  },
  test: {
    include: ['{runtime,forms,store,router,http,offline}/**/*.test.{ts,tsx}'],
    globalSetup: 'testing/global-setup.js',
    execArgv: ['--expose-gc'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    server: { deps: { inline: ['reactive-framework-test-suite'] } },
    typecheck: { include: ['**/*.test-d.{ts,tsx}'], tsconfig: 'tsconfig.type-tests.json' },
  },
});
