import { measureStarter } from './starter.js';

const SIGNALS = { haversack: 'signal, computed, effect, batch, untrack' };
const RUNTIME = {
  haversack: `${SIGNALS.haversack}, writable, onCleanup, onMount, createScope, createRoot, toValue, Show, For, mount, ErrorBoundary, createContext, provide, inject, getOwner, runWithOwner`,
};

/** `beyond` is what the app has anyway; `external` is left out of the count; `target` is given where `max` is above it. */
export const BUDGETS = [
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
    target: 4000,
    max: 6300,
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
    target: 5000,
    max: 6900,
  },
  { name: 'defineStore, with persistence', imports: { 'haversack/store': 'defineStore' }, beyond: RUNTIME, max: 3000 },
  {
    name: 'Everything together, with ky and idb',
    imports: {
      ...RUNTIME,
      'haversack/jsx-runtime': 'jsx, Fragment',
      'haversack/forms/zod': 'createFormFromSchema, SchemaForm',
      'haversack/store': 'defineStore',
      'haversack/router': 'useQueryState, createRouter, Router, Outlet, Link',
      'haversack/http': 'createHttpClient, createResource, createAction, invalidate',
      'haversack/offline': 'createOfflineStore, transact',
    },
    target: 40_000,
    max: 128_500,
  },
  {
    name: "The starter's first load, styles included, beyond Zod",
    measure: measureStarter,
    target: 60_000,
    max: 117_500,
  },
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
