import { test } from '@playwright/test';
import { servePage } from '../../testing/page-server.js';

/** Serves a file of e2e/pages for the tests of one spec. `url` is set once they start. */
export function usePage(file: string, api?: (request: Request) => Response | Promise<Response>) {
  const site = { url: '', close: async () => {} };
  test.beforeAll(async () => void Object.assign(site, await servePage(`e2e/pages/${file}`, api)));
  test.afterAll(() => site.close());
  return site;
}
