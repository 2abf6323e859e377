import 'fake-indexeddb/auto';
import { Admin, defineCollection } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { expect, it } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';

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

const withField =
  (field: any, zod: any = z) =>
  () =>
    defineCollection({ ...options, schema: zod.object({ id: zod.string(), price: field }) });
const cents = z.number().transform((n) => n * 100);

it.each<[string, unknown, unknown?]>([
  ['price', cents],
  ['price', cents.pipe(z.number()).optional()],
  ['price', z.string().pipe(z.coerce.number())],
  ['price', z.string().transform((text) => `${text}!`)],
  ['price', z.string().transform(async (text) => text)],
  ['price', z.record(z.string(), z.union([z.string(), cents]))],
  ['price.net', z.array(z.lazy(() => z.object({ net: cents })))],
  ['price', mini.pipe(mini.number(), mini.transform(String)), mini],
  ['price.net', z3.object({ net: z3.number().transform(String) }).array(), z3],
])('refuses a one-way transform of %s (%#)', (path, field, zod) => {
  expect(withField(field, zod)).toThrow(
    expect.objectContaining({ code: 'admin/one-way-transform', message: expect.stringContaining(`"${path}"`) }),
  );
});

it('refuses a transform of the whole record', () => {
  const schema: any = options.schema.transform(({ id }) => ({ id: `site-${id}` }));
  expect(() => defineCollection({ ...options, schema })).toThrow('transforms the whole record');
});

it('refuses an offline store that would decode a record again', () => {
  const price = z.codec(z.number(), z.number(), { decode: (n) => n * 100, encode: (n) => n / 100 });
  const schema = z.object({ id: z.string(), price });
  const source = createOfflineStore('prices', { schema });
  expect(() => defineCollection({ name: 'prices', schema, source })).toThrow('the schema of what is stored');
  source.dispose();
});

const Tree: z.ZodType = z.lazy(() => z.object({ children: z.array(Tree) }));

it.each<[unknown, unknown?]>([
  [z.string().trim().toLowerCase().default('a').catch('b')],
  [z.coerce.number().overwrite(Math.round)],
  [z.preprocess(Number, z.coerce.number())],
  [z.string().trim().pipe(z.email())],
  [z.string().pipe(z.enum(['a']))],
  [Tree],
  [z.codec(z.number(), z.number(), { decode: (n) => n * 100, encode: (n) => n / 100 })],
  [z.string().transform((text) => text.replace(/\s/g, '').toUpperCase() || undefined)],
  [z.array(z.string()).transform((tags) => [...new Set(tags)].sort())],
  [z3.number().transform(Math.round), z3],
  [z3.preprocess(Number, z3.number().refine(Boolean)), z3],
])('takes a field whose output is input too (%#)', (field, zod) => {
  expect(withField(field, zod)).not.toThrow();
});
