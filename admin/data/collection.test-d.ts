import { defineCollection, importCsv } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { expectTypeOf, test } from 'vitest';
import * as z from 'zod';

const schema = z.object({ id: z.string(), size: z.number().default(1) });

test('the schema types the options, for either source', () => {
  const source = createOfflineStore('sites', { schema });
  defineCollection({
    name: 'sites',
    schema,
    source,
    sort: '-size',
    columns: ['id', { key: 'double', show: ({ size }) => size * 2 }],
  });
  defineCollection({ name: 'sites', schema, source: createRestSource(createHttpClient(), 'sites', { schema }) });
  defineCollection({ name: 'sites', schema, source: createRestSource(createHttpClient(), 'sites') });
  // @ts-expect-error: no such field
  defineCollection({ name: 'sites', schema, source, sort: 'name' });
});

test('an import gives the output of its schema', async () => {
  expectTypeOf((await importCsv('', schema)).rows).toEqualTypeOf<{ id: string; size: number }[]>();
});
