import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitepress';
import { ENTRIES } from './checks/entries.js';

const root = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Each page goes by its own first heading. */
const section = (text, pages) => ({
  text,
  items: pages.split(' ').map((page) => ({
    text: /^# (.+)/m.exec(readFileSync(root(`docs-site/${page}.md`), 'utf8'))[1],
    link: `/${page}`,
  })),
});

export default defineConfig({
  title: 'Haversack',
  description: 'Signals, views, forms, stores, URL state, HTTP and offline sync on one scheduler and one Zod schema.',
  head: [['link', { rel: 'icon', href: 'data:,' }]],
  themeConfig: {
    search: { provider: 'local' },
    nav: [
      { text: 'Manual', link: '/start' },
      { text: 'API', link: '/api/' },
    ],
    sidebar: {
      '/api/': ENTRIES.map(({ name }) => ({ text: name, link: `/api/${name}` })),
      '/': [
        section('Begin', 'start guides/admin-app guides/forms guides/filter-urls guides/field-app react'),
        section('Runtime', 'signals views async-views accessibility composition adapters vite'),
        section('Forms and data', 'forms schema-forms widgets photos model stores tables http'),
        section('Addresses and servers', 'url-state router server-rendering form-actions'),
        section('Offline', 'offline attachments conflicts sync-server operations other-back-ends sync-protocol'),
        section('One model', 'data-model rules model-on-device rest'),
        section('Admin', 'admin csv'),
        section('In depth', 'consistency testing deployment formats limits errors benchmarks'),
      ],
    },
  },
  vite: {
    esbuild: { jsx: 'automatic', jsxImportSource: 'haversack', jsxDev: false },
    build: { target: 'es2022', chunkSizeWarningLimit: 1000 },
    resolve: {
      alias: ENTRIES.map(({ name, built }) => ({ find: new RegExp(`^${name}$`), replacement: root(built) })).concat({
        find: 'haversack/jsx-runtime',
        replacement: root('dist/runtime/jsx-runtime.js'),
      }),
    },
  },
});
