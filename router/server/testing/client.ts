import { type AppOptions, createApp } from 'haversack/router/server';
import { vi } from 'vitest';

export const ORIGIN = 'http://app.test';

/** An app, and a way to call its `fetch` that reads each answer whole. */
export function setUp(options: AppOptions) {
  const onError = vi.fn();
  const app = createApp({ onError, ...options });
  async function get(path: string, init?: RequestInit) {
    const response = await app.fetch(new Request(ORIGIN + path, init));
    const text = await response.text();
    const body = /<div id="app">(.*)<\/div><script/s.exec(text)?.[1];
    return {
      status: response.status,
      headers: response.headers,
      text,
      body,
      cache: response.headers.get('x-haversack-cache'),
    };
  }
  const post = (path: string, fields: string | Record<string, string>, headers?: Record<string, string>) =>
    get(path, { method: 'POST', body: new URLSearchParams(fields), headers });
  /** Posts as a browser without JavaScript does. */
  async function submit(path: string, fields: string | Record<string, string>) {
    const answer = await post(path, fields);
    const location = answer.headers.get('location');
    return location
      ? get(location, {
          headers: {
            cookie: answer.headers
              .getSetCookie()
              .map((line) => line.split(';')[0])
              .join('; '),
          },
        })
      : answer;
  }
  return { app, onError, get, post, submit };
}
