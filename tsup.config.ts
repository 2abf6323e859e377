import { readFileSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { OLDEST_BROWSERS } from './scripts/oldest-browsers.js';
import { shortenGraphFields } from './scripts/shorten-graph-fields';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Every export `./dist/x.js` is built from `x.ts`, so package.json is the one list of entries. */
const exported = Object.fromEntries(
  Object.values<{ default?: string }>(exports)
    .flatMap((target) => target.default?.match(/^\.\/dist\/(.+)\.js$/)?.[1] ?? [])
    .map((name) => [name, `${name}.ts`]),
);

// An app's bundler keeps each of our chunks whole. The last two are not import paths: they only draw borders
// between chunks, so that the admin's first screen loads without the forms and the later screens.
const entry = {
  ...exported,
  'admin/app': 'admin/app.tsx',
  'admin/data/collection': 'admin/data/collection.ts',
};

const build = (development: boolean): Options => ({
  entry,
  outDir: development ? 'dist/development' : 'dist',
  format: 'esm',
  target: ['es2022', ...OLDEST_BROWSERS],
  platform: 'neutral',
  external: [/^node:/],
  removeNodeProtocol: false,
  // One shared chunk holds the scheduler, whichever subpaths an app imports.
  splitting: true,
  // Folds the flag constants and the development checks away, and leaves names readable.
  minifySyntax: true,
  esbuildPlugins: development ? [] : [shortenGraphFields],
  define: { __DEV__: String(development) },
  silent: true,
});

// Joins the declarations that tsc has written. Given the source, this step would check it anew for each entry.
const types: Options = {
  entry: Object.fromEntries(Object.keys(exported).map((name) => [name, `dist/declarations/${name}.d.ts`])),
  format: 'esm',
  external: [/^node:/],
  dts: { only: true },
  silent: true,
};

export default defineConfig([build(false), build(true), ...(process.env.SKIP_TYPES ? [] : [types])]);
