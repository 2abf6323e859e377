import { once } from 'node:events';
import { type RestTransportOptions, restTransport } from 'haversack/offline';
import jsonServer from 'json-server';
import { onTestFinished } from 'vitest';
import { createDevice, offline } from './harness';

export type Row = Record<string, any>;
export type Middleware = (request: any, response: any, next: () => void) => void;

/** json-server on loopback. `api.before` sees each request first. */
export async function startApi(data: Record<string, Row[]> = {}) {
  const app = jsonServer.create();
  const router = jsonServer.router({ sites: [], visits: [], ...structuredClone(data) });
  const api = {
    url: '',
    before: ((_request, _response, next) => next()) as Middleware,
    writes: [] as { call: string; key: string; body: Row }[],
    rows: (name = 'sites'): Row[] => router.db.getState()[name],
  };
  app.use(jsonServer.bodyParser);
  app.use((request: any, response: any, next: () => void) => {
    const { method, url, headers, body } = request;
    if (method !== 'GET')
      api.writes.push({ call: `${method} ${url}`, key: headers['idempotency-key'], body: { ...body } });
    api.before(request, response, next);
  });
  app.use('/api', router);
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  api.url = `http://127.0.0.1:${server.address().port}/api`;
  return api;
}

export function connect(
  url: string,
  options: Partial<RestTransportOptions> = {},
  server = { fetch: (r: Request) => fetch(r) },
) {
  const device = createDevice(server);
  const transport = restTransport({
    url,
    headers: device.headers,
    fetch: (to, init) => device.link(new Request(to, init), (request) => server.fetch(request)),
    ...options,
  });
  const openTab = () => {
    const { open, close } = device.tab();
    const [sites, visits] = ['sites', 'visits'].map((name) => () => open<Row>(name, { sync: { transport } }));
    return { sites: sites(), openVisits: visits, close };
  };
  return { device, openTab, ...openTab() };
}

/** The next request with this method reaches the server, and its reply does not come back. */
export function loseReply(device: ReturnType<typeof createDevice>, method: string) {
  device.link = async (request, forward) => {
    const reply = await forward(request);
    if (request.method !== method) return reply;
    device.link = (next, pass) => pass(next);
    return offline();
  };
}
