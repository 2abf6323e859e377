import { defineModel } from 'haversack/model';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { createDevice, startServer } from '../../offline/testing/harness';

const refusal = expect.objectContaining({ code: 'model/bad-option' });

describe.each<[string, any]>([
  ['Zod 4', z],
  ['Zod 3', z3],
])('a path in %s', (_, z) => {
  const Part = z.object({ p: z.number(), cost: z.number().optional() });
  const schema = z.object({
    id: z.string(),
    parts: z.record(z.string(), Part).optional(),
    deep: z.record(z.string(), z.record(z.string(), z.array(Part))),
    map: z.map(z.string(), Part),
    keys: z.record(z.string(), z.number()),
    set: z.set(Part),
    pair: z.tuple([Part, Part]),
    either: z.union([z.string(), z.record(z.string(), Part)]),
  });
  const define = (options: object) =>
    defineModel({ p: { schema: z.object({ id: z.number() }) }, o: { schema, ...options } } as any);

  test.each([
    'parts.p',
    'parts.*.p',
    'parts.nut.q',
    'deep.p',
    'deep.a.p',
    'map.p',
    'map.a.p',
    'keys.*',
    'set.q',
    'pair.0.p',
    'either.p',
  ])('is refused as %s, which leads nowhere', async (path) => {
    for (const options of [{ references: { [path]: 'p' } }, { unique: [path] }, { indexes: [path] }])
      expect(() => define(options)).toThrow(refusal);
    const rules = { o: { fields: { [path]: { canRead: () => false } } } };
    await expect(startServer({ model: define({}), rules })).rejects.toMatchObject({ code: 'sync/bad-option' });
  });

  test.each(['parts', 'keys', 'map'])('is refused as a reference to the whole of %s', (path) => {
    expect(() => define({ references: { [path]: 'p' } })).toThrow(refusal);
  });

  test.each(['parts.nut.p', 'keys.main', 'set.p', 'pair.p'])('is taken as %s', (path) => {
    expect(() => define({ references: { [path]: 'p' } })).not.toThrow();
  });
});

test('a path that names one key of a record is enforced', async () => {
  const parts = z.record(z.string(), z.object({ p: z.int(), cost: z.int().optional() }));
  const model = defineModel({
    p: { schema: z.object({ id: z.int() }) },
    o: { schema: z.object({ id: z.string(), parts }), references: { 'parts.nut.p': 'p' } },
  });
  const server = await startServer({ model, rules: { o: { fields: { 'parts.nut.cost': { canRead: () => false } } } } });
  const put = () => server.collection('team', 'o').put({ id: 'o', parts: { nut: { p: 1, cost: 7 } } });
  await expect(put()).rejects.toMatchObject({ code: 'sync/invalid' });
  await server.collection('team', 'p').put({ id: 1 });
  await put();
  const db = createDevice(server).tab().openModel(model);
  await db.sync();
  expect(db.o.get('o')?.parts).toEqual({ nut: { p: 1 } });
});
