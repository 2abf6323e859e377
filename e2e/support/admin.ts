import { readFileSync } from 'node:fs';
import { expect, type Page, test } from '@playwright/test';
import { createSyncServer } from 'haversack/offline/server';
import { createDatabase } from '../../testing/postgres.js';
import { Owner, Site } from '../pages/admin-schemas';
import { usePage } from './page';

/** The admin test page, over a sync server that gives each test its own 30 sites and 30 owners. */
export function useAdmin() {
  let server: any;
  let space = 0;
  const site = usePage('admin.tsx', (request) =>
    request.url.endsWith('/style.css')
      ? new Response(readFileSync('dist/admin/style.css'), { headers: { 'content-type': 'text/css' } })
      : server.fetch(request),
  );
  const collection = (name: string) => server.collection(String(space), name);
  let database: string;
  async function serve(url: string) {
    database = url;
    const schema = Site.refine(({ name }) => name !== 'Taboo', { path: ['name'], message: 'The server dislikes it' });
    server = await createSyncServer({
      database,
      collections: { sites: { schema, keyField: 'code' }, owners: { schema: Owner } },
      authenticate: () => ({ user: 'user', space: String(space) }),
    });
  }
  /** Returns the function that restores the backup. */
  async function backUp() {
    await server.close();
    const backup = await createDatabase(process.env.TEST_POSTGRES_URL, database);
    await serve(database);
    return () => server.close().then(() => serve(backup));
  }
  test.beforeAll(async () => serve(await createDatabase(process.env.TEST_POSTGRES_URL)));
  test.beforeEach(async ({ context }) => {
    space++;
    context.on('weberror', (error) => expect.soft(error.error().stack).toBeUndefined());
    const numbers = Array.from({ length: 30 }, (_, i) => i + 10);
    await collection('owners').putMany(numbers.map((n) => ({ id: `o${n}`, name: `Owner ${n}` })));
    await collection('sites').putMany(
      numbers.map((n) => ({
        code: `s${n}`,
        name: n === 12 ? 'Café <b>Nord</b>' : `Site ${n}`,
        owner: `o${n}`,
        kind: n % 2 ? 'paved' : 'grass',
        area: n * 1.5,
        opened: new Date(Date.UTC(2024, 0, n - 9)),
        lit: n % 10 === 0,
      })),
    );
  });
  test.afterAll(() => server.close());
  return {
    sites: () => collection('sites'),
    owners: () => collection('owners'),
    backUp,
    open: (page: Page, path: string) => page.goto(site.url + path),
  };
}
