import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';
import { defineConfig } from 'vitest/config';

const PACKAGES = '{runtime,model,forms,store,router,http,offline,admin}';
const root = fileURLToPath(new URL('.', import.meta.url));
const { module: plugin } = await runnerImport<typeof import('./runtime/vite/index')>(`${root}runtime/vite/index.ts`);
// Vitest does not hand this option down to a project.
const checksTypes = !process.argv.includes('--typecheck.enabled=false');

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
    execArgv: ['--expose-gc'],
    // The default leaves a core free, which on two cores is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
    hookTimeout: 120_000,
    server: { deps: { inline: ['reactive-framework-test-suite'] } },
    projects: [
      {
        extends: true,
        test: {
          name: 'plain',
          include: [`${PACKAGES}/**/*.test.{ts,tsx}`],
          exclude: ['runtime/compiled/**'],
          globalSetup: 'testing/global-setup.js',
          typecheck: {
            enabled: checksTypes,
            include: [`${PACKAGES}/**/*.test-d.{ts,tsx}`],
            tsconfig: 'tsconfig.type-tests.json',
          },
        },
      },
      // The tests that have views, once more, with their JSX compiled. The package's own never is.
      {
        extends: true,
        plugins: [plugin.haversack({ include: /\.test\.tsx$/ })],
        test: {
          name: 'compiled',
          include: ['{runtime,forms,router}/**/*.test.tsx'],
          exclude: ['runtime/react/**', 'router/server/cache.test.tsx'],
          env: { COMPILED: 'true' },
        },
      },
    ],
  },
});
