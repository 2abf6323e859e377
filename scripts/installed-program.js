// Run by check-install.js, in a project that has the package and none of its optional peers but Zod.
import 'fake-indexeddb/auto';
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { batch, computed, effect, signal } from 'haversack';
import { createFormFromSchema } from 'haversack/forms/zod';
import { createResource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { createSyncServer } from 'haversack/offline/server';
import { useQueryState } from 'haversack/router';
import { defineStore } from 'haversack/store';
import * as z from 'zod';

const { exports } = createRequire(import.meta.url)('haversack/package.json');
for (const [path, target] of Object.entries(exports)) {
  const load = () => import(`haversack${path.slice(1)}`);
  if (['./react', './vite'].includes(path))
    await assert.rejects(load, new RegExp(`Cannot find package '${path.slice(2)}'`));
  else if (target.default?.endsWith('.js')) assert.notDeepEqual(Object.keys(await load()), []);
}

const schema = z.object({ id: z.string(), name: z.string().trim().min(1) });
const form = createFormFromSchema(schema, { initial: { id: 'a' } });
const counter = defineStore('counter', { state: () => ({ count: 0 }) })();
const page = useQueryState('page', 1);
const sites = createOfflineStore('sites', { schema });
const title = createResource(async ({ key }) => `Page ${key}`, { key: page });

// Every subpath must share one scheduler.
const seen = [];
effect(() => seen.push([form.valid(), counter.count(), page()]));
batch(() => {
  form.fields.name.value.set(' North ');
  counter.count.set(1);
  page.set(2);
});
assert.deepEqual(seen, [
  [false, 0, 1],
  [true, 1, 2],
]);

await form.submit((site) => sites.put(site));
await title.refetch();
assert.deepEqual([sites.items(), title()], [[{ id: 'a', name: 'North' }], 'Page 2']);
sites.dispose();

const writesInComputed = computed(() => signal(0).set(1));
if (process.argv[2] === 'development') assert.throws(writesInComputed, { code: 'signals/write-in-computed' });
else assert.doesNotThrow(writesInComputed);

const options = { collections: {}, authenticate: () => null };
await assert.rejects(createSyncServer(options), /npm install @electric-sql\/pglite/);
await assert.rejects(createSyncServer({ ...options, database: 'postgres://127.0.0.1/none' }), /npm install pg/);
