import { readFileSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { shortenGraphFields } from './scripts/shorten-graph-fields';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Every export `./dist/x.js` is built from `x.ts`, so package.json is the one list of entries. */
const exported = Object.fromEntries(
  Object.values<{ default?: string }>(exports)
    .flatMap((target) => target.default?.match(/^\.\/dist\/(.+)\.js$/)?.[1] ?? [])
    .map((name) => [name, `${name}.ts`]),
);

// An app's bundler keeps each of our chunks whole. The last three are not import paths: they only draw borders
// between chunks, so that the admin's first screen loads without the forms and the later screens.
const entry = {
  ...exported,
  'forms/zod/schema-fields': 'forms/zod/schema-fields.ts',
  'admin/app': 'admin/app.tsx',
  'admin/data/collection': 'admin/data/collection.ts',
};

const build = (development: boolean): Options => ({
  entry,
  outDir: development ? 'dist/development' : 'dist',
  format: 'esm',
  target: 'es2022',
  platform: 'neutral',
  external: [/^node:/],
  removeNodeProtocol: false,
  // One shared chunk holds the scheduler, whichever subpaths an app imports.
  splitting: true,
  // Folds the flag constants and the development checks away, and leaves names readable.
  minifySyntax: true,
  esbuildPlugins: development ? [] : [shortenGraphFields],
  define: { __DEV__: String(development) },
  dts: !development && !process.env.SKIP_TYPES && { entry: exported },
  silent: true,
});

export default defineConfig([build(false), build(true)]);
