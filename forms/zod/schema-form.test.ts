import { createFormFromSchema } from 'haversack/forms/zod';
import { expect, test, vi } from 'vitest';
import * as z from 'zod';

async function outputOf(form: { submit(handler: (output: unknown) => void): Promise<boolean> }): Promise<unknown> {
  const handler = vi.fn();
  await form.submit(handler);
  return handler.mock.calls[0]?.[0];
}

const site = z.object({
  name: z.string().trim().min(1, 'Name it'),
  runways: z.number().min(1, 'At least one'),
  elevation: z.coerce.number().optional(),
  contact: z.email().optional(),
  note: z.string().nullable(),
  kind: z.enum(['public', 'private']),
  surface: z.enum(['grass', 'paved']).default('paved'),
  lit: z.boolean().optional(),
  place: z.object({ lat: z.number(), lng: z.number() }).optional(),
  tags: z.array(z.string().min(1, 'Fill in')).max(1, 'Too many'),
});
const valid = { name: ' Thigpen ', runways: 1, kind: 'public' } as const;

test('fields start blank or at their default, and only required ones complain', () => {
  const form = createFormFromSchema(site);
  expect(form.values()).toMatchObject({ name: '', runways: 0, elevation: undefined, surface: 'paved', tags: [] });
  expect(form.errors()).toEqual({ name: ['Name it'], runways: ['At least one'], kind: ['Required'] });
});

test('submit hands over the parsed output, with blanks absent', async () => {
  const form = createFormFromSchema(site, { initial: valid });
  const expected = { ...valid, name: 'Thigpen', note: null, surface: 'paved', lit: false, tags: [] };
  expect(await outputOf(form)).toStrictEqual(expected);
  expect([form.values().name, form.dirty()]).toEqual([' Thigpen ', false]);
});

test('an optional object is checked once anything in it is filled in', async () => {
  const form = createFormFromSchema(site, { initial: valid });
  const { lat, lng } = form.fields.place.fields;
  lat.value.set(0);
  expect(form.errors()).toEqual({ 'place.lng': ['Required'] });
  lng.value.set(0);
  expect(await outputOf(form)).toHaveProperty('place', { lat: 0, lng: 0 });
});

test('an array and its rows each report once', () => {
  const form = createFormFromSchema(site, { initial: valid });
  form.fields.tags.push('a');
  form.fields.tags.push();
  expect(form.errors()).toEqual({ tags: ['Too many'], 'tags.1': ['Fill in'] });
});

test('a loaded record blanks what it lacks or holds as null', () => {
  const form = createFormFromSchema(site, { initial: { contact: 'a@b.co', note: 'x', place: { lat: 1, lng: 2 } } });
  form.load({ ...valid, note: null });
  expect(form.values()).toMatchObject({ contact: '', note: '', place: { lat: undefined, lng: undefined } });
  expect([form.dirty(), form.valid()]).toEqual([false, true]);
});

test('a cleared number is missing, even if coerced', () => {
  const form = createFormFromSchema(z.object({ a: z.coerce.number(), b: z.number('Give b') }));
  form.fields.a.value.set(undefined);
  form.fields.b.value.set(Number.NaN);
  expect(form.errors()).toEqual({ a: ['Required'], b: ['Give b'] });
});

test('overrides add to the schema, at any depth', () => {
  const form = createFormFromSchema(site, {
    initial: { kind: 'public' },
    overrides: {
      runways: { initial: 2 },
      name: { validators: [() => 'Extra'] },
      place: { fields: { lat: { initial: 5 } } },
      tags: { item: { initial: 'new' } },
    },
  });
  expect(form.fields.tags.push().value()).toBe('new');
  expect(form.errors()).toEqual({ name: ['Name it', 'Extra'], 'place.lng': ['Required'] });
});

test('an edit parses only its own field', () => {
  const rule = vi.fn(() => true);
  const form = createFormFromSchema(z.object({ a: z.string(), b: z.string().refine(rule) }));
  form.valid();
  rule.mockClear();
  form.fields.a.value.set('x');
  expect([form.valid(), rule.mock.calls]).toEqual([true, []]);
});

test("an object's refinement lands on its path, without setting off a field's async one", async () => {
  const isFree = vi.fn((name: string) => name !== 'root');
  const schema = z
    .object({
      user: z
        .string()
        .min(1, 'Name it')
        .refine(async (name) => isFree(name), 'Taken'),
      password: z.string(),
      again: z.string(),
    })
    .refine(({ password, again }) => password === again, { path: ['again'], message: 'Differs' });
  const form = createFormFromSchema(schema);
  form.fields.password.value.set('x');
  expect([form.errors(), isFree.mock.calls]).toEqual([{ user: ['Name it'], again: ['Differs'] }, []]);
  form.fields.again.value.set('x');
  form.fields.user.value.set('root');
  expect([await outputOf(form), form.errors()]).toEqual([undefined, { user: ['Taken'] }]);
  form.fields.user.value.set('ada');
  expect(await outputOf(form)).toEqual({ user: 'ada', password: 'x', again: 'x' });
});

test('a refinement that only returns a promise is awaited too', async () => {
  const form = createFormFromSchema(z.object({ a: z.string().refine((a) => Promise.resolve(a === 'ok'), 'No') }));
  expect([await outputOf(form), form.errors()]).toEqual([undefined, { a: ['No'] }]);
  form.fields.a.value.set('ok');
  expect(await outputOf(form)).toEqual({ a: 'ok' });
});

test('a kind that has no field is refused by name', () => {
  const tree = z.object({
    get children() {
      return z.array(tree);
    },
  });
  const cases = [
    [z.object({ a: z.object({ b: z.map(z.string(), z.string()) }) }), /"a\.b".*"map"/],
    [tree.extend({ rows: z.array(z.object({ any: z.symbol() })) }), /"rows\.\*\.any".*"symbol"/],
    [z.string(), /z\.object/],
  ] as const;
  for (const [schema, message] of cases) {
    expect(() => createFormFromSchema(schema)).toThrow(
      expect.objectContaining({ code: 'forms/unsupported-schema', message: expect.stringMatching(message) }),
    );
  }
});
