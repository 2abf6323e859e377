// @vitest-environment happy-dom
// A schema changes values on their way through: with codecs, transforms, defaults and fallbacks.
import { toStandardJsonSchema as standard } from '@valibot/to-json-schema';
import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';
import { draw } from '../testing/draw';

const money = { decode: (units: number) => Math.round(units * 100), encode: (all: number) => all / 100 };
const cents = z.codec(z.number(), z.int(), money);

describe('a default', () => {
  it.each<[string, any, string, unknown]>([
    ['of a codec', cents.default(500), 'p', 500],
    ['of zod/mini', mini._default(mini.codec(mini.number(), mini.int(), money), 500), 'p', 500],
    ['of an object', z.object({ net: cents }).default({ net: 500 }), 'p.net', { net: 500 }],
    ['of a list', z.array(cents).default([500]), 'p.0', [500]],
    ['that is an input', cents.prefault(5), 'p', 500],
    ['inside a codec', z.codec(z.number().default(5), z.int(), money), 'p', 500],
    ['of a pipe into a codec', z.number().pipe(cents).default(500), 'p', 500],
    ['of Zod 3', z3.number().transform(money.decode).default(5), 'p', 500],
    ['that goes past a transform', z.number().transform(money.decode).default(5), 'p', 5],
  ])('%s is shown as input and sent as output', async (name, p, path, sent) => {
    const page = draw((name === 'of Zod 3' ? z3 : (z as any)).object({ p }));
    expect([page.control(path).value, await page.submit()]).toEqual(['5', { p: sent }]);
  });
});

it.each<[any, unknown, unknown]>([
  [z.union([cents, z.literal('free')]), 1250, 12.5],
  [z.union([z.literal('free'), cents]), 'free', 'free'],
  [z.union([z.literal(-1), cents]), -1, -1],
  [z.union([z.string(), z.array(cents)]), [1250], [12.5]],
  [z.union([z.object({ note: z.string() }), z.object({ net: cents })]), { net: 1250 }, { net: 12.5 }],
])('a union is loaded through the codec of its member (%#)', async (p, stored, shown) => {
  const page = draw(z.object({ p }), { initial: { p: stored } });
  expect([page.form.values().p, await page.submit()]).toEqual([shown, { p: stored }]);
});

type Tidy = (rows: any[]) => any[];

describe.each<[string, (tidy: Tidy) => any]>([
  [
    'a list of Valibot',
    (tidy) =>
      standard(
        v.object({
          l: v.pipe(v.array(v.object({ q: v.number(), s: v.pipe(v.string(), v.trim()) })), v.transform(tidy)),
        }),
      ),
  ],
  ['a list of ArkType', (tidy) => type({ l: type({ q: 'number', s: 'string.trim' }).array().pipe(tidy) })],
  [
    'a list of Zod 4',
    (tidy) => z.object({ l: z.array(z.object({ q: z.number(), s: z.string().trim() })).transform(tidy) }),
  ],
  [
    'a list of Zod 3',
    (tidy) => z3.object({ l: z3.array(z3.object({ q: z3.number(), s: z3.string().trim() })).transform(tidy) }),
  ],
  [
    'a list of zod/mini',
    (tidy) =>
      mini.object({
        l: mini
          .array(mini.object({ q: mini.number(), s: mini.string().check(mini.trim()) }))
          .check(mini.overwrite(tidy)),
      }),
  ],
  [
    'a record of Zod 4',
    (tidy) =>
      z
        .object({ l: z.array(z.object({ q: z.number(), s: z.string().trim() })) })
        .transform(({ l }) => ({ l: tidy(l) })),
  ],
  [
    'a record of Valibot',
    (tidy) =>
      standard(
        v.pipe(
          v.object({ l: v.array(v.object({ q: v.number(), s: v.pipe(v.string(), v.trim()) })) }),
          v.transform(({ l }) => ({ l: tidy(l) })),
        ),
      ),
  ],
])('a transform on %s', (_, schemaWith) => {
  const [a, b, c] = [' a', ' b', ' c'].map((s, at) => ({ id: 71 + at, q: at + 1, s }));
  const positive: Tidy = (rows) => rows.filter(({ q }) => q > 0);

  it.each<[string, Tidy, string, unknown[]]>([
    ['sorts', (rows) => rows.toSorted((x, y) => x.q - y.q), '9', [b, c, { ...a, q: 9 }]],
    ['drops a row', positive, '0', [b, c]],
    ['drops none', positive, '5', [{ ...a, q: 5 }, b, c]],
  ])('that %s leaves each row what it had', async (_, tidy, typed, l) => {
    const { form, type, submit } = draw(schemaWith(tidy), { initial: { l: [a, b, c] } });
    type('l.0.q', typed);
    await submit();
    expect(form.record()).toEqual({ l });
  });
});

it('follows texts that are sorted, also inside a record', async () => {
  const sort = (all: string[]) => all.toSorted();
  const schema = v.object({
    t: v.pipe(v.array(v.string()), v.sortItems()),
    r: v.record(v.string(), v.pipe(v.array(v.string()), v.transform(sort))),
  });
  const page = draw(standard(schema), { initial: { t: ['a', 'm'], r: { k: ['a', 'm'] } } });
  page.type('t.0', 'z');
  page.type('r.0.value.0', 'z');
  await page.submit();
  expect(page.form.record()).toEqual({ t: ['m', 'z'], r: { k: ['m', 'z'] } });
});

it("stores what a record's transform derives from an edit, and not what it tidies beside that", async () => {
  const schema = z
    .object({ name: z.string(), note: z.string(), tag: z.string().optional() })
    .transform(({ name, note, ...rest }) => ({ ...rest, name, note: note.trim(), slug: name.toLowerCase() }));
  const page = draw(schema, { initial: { id: 1, name: 'A', note: ' n ', tag: 't', slug: 'a' } });
  page.type('name', 'B');
  page.type('tag', '');
  await page.submit();
  expect(page.form.record()).toStrictEqual({ id: 1, name: 'B', note: ' n ', slug: 'b' });
});

describe.each<[string, any]>([
  [
    'Zod 4',
    z.object({
      n: z.number().max(10).catch(3),
      e: z.enum(['a', 'b']).catch('a'),
      r: z.record(z.string(), z.number().max(10).catch(3)),
    }),
  ],
  [
    'Zod 3',
    z3.object({
      n: z3.number().max(10).catch(3),
      e: z3.enum(['a', 'b']).catch('a'),
      r: z3.record(z3.number().max(10).catch(3)),
    }),
  ],
  [
    'Valibot',
    standard(
      v.object({
        n: v.fallback(v.pipe(v.number(), v.maxValue(10)), 3),
        e: v.fallback(v.picklist(['a', 'b']), 'a'),
        r: v.record(v.string(), v.fallback(v.pipe(v.number(), v.maxValue(10)), 3)),
      }),
    ),
  ],
])('a fallback of %s', (_, schema) => {
  const initial = { n: 1, e: 'b', r: { k: 1 } };

  it('does not replace what is typed', async () => {
    const page = draw(schema, { initial });
    page.type('n', '70');
    page.type('r.0.value', '70');
    expect(await page.submit()).toEqual({ errors: { n: ['Must be at most 10'], r: ['Must be at most 10'] } });
  });

  it('is shown in a blank', async () => {
    const page = draw(schema, { initial });
    page.type('n', '');
    expect([(await page.submit()).n, page.control('n').value]).toEqual([3, '3']);
  });

  it('is shown for what was loaded, which stays stored', async () => {
    const page = draw(schema, { initial: { ...initial, e: 'old' } });
    page.type('n', '2');
    expect([page.control('e').value, (await page.submit()).e, page.form.record().e]).toEqual(['a', 'a', 'old']);
  });
});

it.each([v.nullish, v.nullable] as any[])('shows the default that Valibot makes of a null (%#)', async (wrap) => {
  const schema = v.object({ a: wrap(v.number(), 30), b: wrap(v.number(), 30), text: wrap(v.string(), 'x') });
  const page = draw(standard(schema), { initial: { a: 5, b: null, text: 'y' } });
  expect(page.control('b').value).toBe('30');
  page.type('a', '');
  page.type('text', '');
  expect([await page.submit(), page.control('a').value]).toEqual([{ a: 30, b: 30, text: '' }, '30']);
  expect(page.form.record()).toEqual({ a: 30, b: null, text: '' });
});

it.each<[string, any]>([
  ['Zod 4', z.object({ n: z.string().trim(), p: z.number().transform(money.decode) })],
  ['Zod 3', z3.object({ n: z3.string().trim(), p: z3.number().transform(money.decode) })],
  [
    'Valibot',
    standard(v.object({ n: v.pipe(v.string(), v.trim()), p: v.pipe(v.number(), v.transform(money.decode)) })),
  ],
  ['ArkType', type({ n: 'string.trim', p: type('number').pipe(money.decode) })],
])('with %s, loading what was saved does not transform it again', async (_, schema) => {
  const page = draw(schema, { initial: { n: 'A', p: 12 } });
  page.type('n', 'B ');
  for (const _round of [1, 2]) {
    const saved = await page.submit();
    page.form.load(saved);
    expect([saved, page.form.values(), page.form.dirty()]).toEqual([{ n: 'B', p: 1200 }, { n: 'B', p: 12 }, false]);
  }
});

it("makes Valibot's default afresh for each row, and shows the fallback of a missing key", async () => {
  const row = v.object({ id: v.optional(v.string(), () => crypto.randomUUID()) });
  const page = draw(standard(v.object({ l: v.array(row), n: v.fallback(v.optional(v.number()), 2) })));
  for (const _row of [1, 2]) page.press('Add to L');
  const { l, n } = await page.submit();
  expect([l[0].id === l[1].id, n, page.control('n').value]).toEqual([false, 2, '2']);
});

it('loads the keys of a catchall through its codec', async () => {
  const initial = { n: 'A', fee: 1250 };
  expect(await draw(z.object({ n: z.string() }).catchall(cents), { initial }).submit()).toEqual(initial);
});
