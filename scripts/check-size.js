// Measures what typical imports cost an app, minified and gzipped, and fails if one is over its budget.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { printTable } from '../bench/lib/report.js';
import { measureStarter } from './starter-size.js';

const SIGNALS = { haversack: 'signal, computed, effect, batch, untrack' };
const RUNTIME = {
  haversack: `${SIGNALS.haversack}, writable, onCleanup, onMount, createScope, createRoot, toValue, Show, For, mount, ErrorBoundary, createContext, provide, inject, getOwner, runWithOwner`,
};

/** `beyond` is what the app has anyway; `external` is left out of the count. */
const BUDGETS = [
  { name: 'The five signal functions', imports: SIGNALS, max: 2500 },
  {
    name: 'Signals, JSX, Show, For and mount',
    imports: { haversack: `${SIGNALS.haversack}, Show, For, mount`, 'haversack/jsx-runtime': 'jsx, Fragment' },
    max: 7000,
  },
  {
    name: 'Forms with groups, arrays and all validators',
    imports: {
      'haversack/forms':
        'defineForm, defineFormGroup, defineFormArray, required, email, minLength, maxLength, min, max, pattern, custom',
    },
    beyond: RUNTIME,
    max: 4000,
  },
  { name: 'useQueryState', imports: { 'haversack/router': 'useQueryState' }, beyond: RUNTIME, max: 2000 },
  {
    name: 'The router, beyond useQueryState',
    imports: {
      'haversack/router': 'useQueryState, createRouter, Router, Outlet, Link, useParams, useLoaderData, useBlocker',
    },
    beyond: { ...RUNTIME, 'haversack/router': 'useQueryState' },
    max: 6000,
  },
  {
    name: 'The HTTP client, resources and actions, beyond ky',
    imports: { 'haversack/http': 'createHttpClient, createResource, createAction, invalidate, clearResources' },
    beyond: { haversack: `${RUNTIME.haversack}, resource` },
    external: ['ky'],
    max: 5000,
  },
  {
    name: 'All of http, beyond ky',
    imports: {
      'haversack/http':
        'createHttpClient, createResource, createAction, invalidate, clearResources, createInfiniteResource, createRestSource, prefetch, toFormErrors',
    },
    beyond: { haversack: `${RUNTIME.haversack}, resource` },
    external: ['ky'],
    max: 6200,
  },
  { name: 'defineStore, with persistence', imports: { 'haversack/store': 'defineStore' }, beyond: RUNTIME, max: 3000 },
  {
    name: 'Signals, views, schema forms, stores, URL state, router, HTTP with ky and offline with idb',
    imports: {
      ...RUNTIME,
      'haversack/jsx-runtime': 'jsx, Fragment',
      'haversack/forms/zod': 'createFormFromSchema, SchemaForm',
      'haversack/store': 'defineStore',
      'haversack/router': 'useQueryState, createRouter, Router, Outlet, Link',
      'haversack/http': 'createHttpClient, createResource, createAction, invalidate',
      'haversack/offline': 'createOfflineStore, transact',
    },
    max: 64_000,
  },
  { name: "The starter's first load, styles included, beyond Zod", measure: measureStarter, max: 60_000 },
  {
    // An app cannot leave persistence out, since it is an option. This is measured on the source, where it can be.
    name: 'defineStore, less persistence',
    imports: { 'haversack/store': 'defineStore' },
    beyond: RUNTIME,
    external: ['*/persist'],
    fromSource: true,
    max: 2000,
  },
];

async function measure(imports, { external, fromSource }) {
  const contents = Object.entries(imports)
    .map(([path, names]) => `export { ${names} } from '${path}';`)
    .join('\n');
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    // Without the path aliases, so that this measures the built package.
    tsconfigRaw: fromSource ? readFileSync('tsconfig.json', 'utf8') : {},
    define: { __DEV__: 'false' },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    external,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

const rows = [];
for (const { name, imports, beyond, max, measure: own, ...how } of BUDGETS) {
  const size = own
    ? await own()
    : (await measure({ ...beyond, ...imports }, how)) - (beyond ? await measure(beyond, how) : 0);
  rows.push([name, size, max, size > max ? 'OVER' : 'ok']);
  if (size > max) process.exitCode = 1;
}
printTable(['Import', 'Bytes', 'Budget', ''], rows);
