import { expect, test } from 'vitest';
import { startServer } from '../testing/harness';
import { connect, failure } from './testing/client';

const APP = 'https://app.example';
const OTHER = 'https://other.example';

test("another site's page cannot write with the user's cookies", async () => {
  const server = await startServer({ origins: [APP] });
  await server.collection('team', 'sites').put({ id: 'a', name: 'Quay' });
  const senders: Record<string, string>[] = [
    { origin: OTHER },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:81' },
    { origin: `${APP}.other.example` },
    { origin: OTHER, 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
  ];
  const writes = ['POST push', 'PUT files/f', 'POST rest/sites', 'PATCH rest/sites/a', 'DELETE rest/sites/a'];
  for (const headers of senders) {
    for (const [method, path] of writes.map((write) => write.split(' ') as [string, string])) {
      const reply = await connect(server).send(method, path, { name: 'X' }, { cookie: 'session=1', ...headers });
      expect(reply).toMatchObject(failure(403, 'cross-site'));
      expect(reply.headers.has('access-control-allow-origin')).toBe(false);
    }
  }
  const form = await connect(server).send('POST', 'rest/sites', { name: 'X' }, { 'content-type': 'text/plain' });
  expect(form).toMatchObject(failure(415, 'not-json'));
  expect(await server.collection('team', 'sites').list()).toEqual([{ id: 'a', name: 'Quay' }]);
});

test('own pages, also behind a proxy, and listed origins can', async () => {
  const server = await startServer({ origins: [APP, 'capacitor://localhost'] });
  const senders: Record<string, string>[] = [
    { origin: 'http://127.0.0.1' },
    { origin: 'https://public.example', 'sec-fetch-site': 'same-origin' },
    { origin: APP, 'sec-fetch-site': 'cross-site' },
    { origin: 'capacitor://localhost' },
  ];
  for (const headers of senders) {
    expect((await connect(server).send('POST', 'rest/sites', { name: 'X' }, headers)).status).toBe(201);
  }
});

test('only a listed origin passes a preflight, and it can read errors', async () => {
  const nobody = connect(await startServer({ origins: [APP] }), '');
  const ask = (origin: string) =>
    nobody.raw('OPTIONS', 'push', undefined, { origin, 'access-control-request-headers': 'authorization' });
  expect(Object.fromEntries((await ask(APP)).headers)).toMatchObject({
    'access-control-allow-origin': APP,
    'access-control-allow-credentials': 'true',
    'access-control-allow-headers': 'authorization',
  });
  expect((await ask(OTHER)).headers.has('access-control-allow-origin')).toBe(false);
  const { status, headers } = await nobody.raw('GET', 'rest/sites', undefined, { origin: APP });
  expect(status).toBe(401);
  expect(headers.get('access-control-expose-headers')).toContain('haversack-format');
});
