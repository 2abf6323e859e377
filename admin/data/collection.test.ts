import { Admin, defineCollection } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { expect, it } from 'vitest';
import * as z from 'zod';

const options = {
  name: 'sites',
  schema: z.object({ id: z.string() }),
  source: createRestSource<any>(createHttpClient(), 'sites'),
};

it.each([{ keyField: 'code' }, { columns: ['code'] }, { filters: ['code'] }, { references: { code: undefined } }])(
  'names a field in %j that the schema lacks',
  (wrong) => {
    expect(() => defineCollection({ ...options, ...wrong } as any)).toThrow(
      `The ${Object.keys(wrong)} of "sites" names "code"`,
    );
  },
);

it.each([[['sites', 'sites']], [['a/b']], [['-']]])('refuses the names %j', (names) => {
  const collections = names.map((name) => defineCollection({ ...options, name }));
  expect(() => Admin({ collections })).toThrow(expect.objectContaining({ code: 'admin/bad-name' }));
});
