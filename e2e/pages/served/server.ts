import { createApp } from 'haversack/router/server';
import * as all from './pages';

export { notes } from './secrets';

export const app = createApp({
  pages: all.pages,
  actions: all,
  maxBodyBytes: 10_000,
  onError() {},
  document:
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>Test</title><body><div id="app"></div><script type="module" src="/client.js"></script>',
});
