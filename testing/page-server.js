import { once } from 'node:events';
import { serve } from '@hono/node-server';
import { build } from 'esbuild';

/** Serves a `fetch` handler on loopback. `serverOptions` are those of Node's `createServer`. */
export async function listen(fetch, port = 0, serverOptions = {}) {
  const server = serve({ fetch, port, serverOptions, hostname: '127.0.0.1', overrideGlobalObjects: false });
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

/** Bundles `entry` against the built package, and serves it as a page. `/sync/` and `/api/` go to `api`. */
export async function servePage(entry, api, define, alias) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: 'esm',
    define,
    alias,
    tsconfigRaw: { compilerOptions: { jsx: 'react-jsx', jsxImportSource: 'haversack' } },
  });
  const html =
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>Test</title><body><script type="module" src="/page.js"></script>';
  return listen((request) => {
    const { pathname } = new URL(request.url);
    if (/^\/(sync|api)\//.test(pathname)) return api(request);
    const [body, type] = pathname === '/page.js' ? [outputFiles[0].text, 'text/javascript'] : [html, 'text/html'];
    return new Response(body, { headers: { 'content-type': type } });
  });
}
