import { expect, test } from './support/engines';
import { usePage } from './support/page';

const bodies: string[] = [];
let open = 0;
const site = usePage('http.tsx', async (request) => {
  if (request.method === 'PUT') {
    bodies.push(await request.text());
    return Response.json({ tries: bodies.length }, { status: bodies.length < 2 ? 503 : 200 });
  }
  open++;
  await new Promise((resolve) => request.signal.addEventListener('abort', resolve));
  open--;
  return new Response();
});

test('a request is retried with its body, and one that is aborted or times out is cut off', async ({ tab }) => {
  await tab.goto(site.url);
  await tab.evaluate("window.api = createHttpClient({ baseUrl: '/api', retry: { delayMs: 1 } }); 0");
  expect(await tab.evaluate("api.put('/site', { name: 'North' })")).toEqual({ tries: 2 });
  expect(bodies.splice(0)).toEqual(['{"name":"North"}', '{"name":"North"}']);

  await tab.evaluate(
    "window.caller = new AbortController(); window.call = api.get('/slow', { signal: caller.signal }).catch(String); 0",
  );
  await expect.poll(() => open).toBe(1);
  expect(await tab.evaluate("caller.abort('unwanted'); call")).toBe('unwanted');
  await expect.poll(() => open).toBe(0);
  expect(await tab.evaluate("api.get('/slow', { timeout: 50 }).catch(({ code }) => code)")).toBe('http/timeout');
  await expect.poll(() => open).toBe(0);
});
