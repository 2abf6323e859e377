// @vitest-environment happy-dom
import { expect, it } from 'vitest';
import * as z from 'zod';
import { draw } from '../testing/draw';

const either = (a: z.ZodType, b: z.ZodType) =>
  z.discriminatedUnion('k', [z.object({ k: z.literal('a'), v: a }), z.object({ k: z.literal('b'), v: b })]);
const scaled = (by: number) => z.codec(z.number(), z.int(), { decode: (x) => x * by, encode: (x) => x / by });
const cents = scaled(100);
const percent = z.number().max(1).meta({ widget: 'percent' });
const money = (currency: string) => z.number().meta({ currency });

it.each([
  ['a percentage and money', percent, money('EUR'), 0.5, 15],
  ['money and a percentage', money('EUR'), percent, 5, 0.15],
  ['two currencies', money('EUR'), money('JPY'), 5, 15],
  ['a codec and a number', cents, z.number(), 500, 15],
  ['two codecs', cents, scaled(1000), 500, 15_000],
])('keeps %s apart', async (_, a, b, v, expected) => {
  const { type, control, submit } = draw(either(a, b), { start: 'blank', initial: { k: 'a', v } });
  type('k', 'b');
  expect(control('v').value).toBe('');
  type('v', '15');
  expect(await submit()).toEqual({ k: 'b', v: expected });
  type('k', 'a');
  expect(await submit()).toEqual({ k: 'a', v });
});

it('shares a field of one unit under two titles', async () => {
  const { type, submit } = draw(either(cents.meta({ title: 'Fee' }), cents.meta({ title: 'Price' })), {
    initial: { k: 'a', v: 500 },
  });
  type('k', 'b');
  expect(await submit()).toEqual({ k: 'b', v: 500 });
});

it.each<[string, () => z.ZodType, unknown]>([
  ['list', () => z.array(z.string()), ['vip']],
  ['object', () => z.object({ city: z.string().refine(Boolean) }).optional(), { city: 'Oslo' }],
  ['table', () => z.array(z.object({ key: z.string().default(() => crypto.randomUUID()) })), [{ key: 'x', id: 7 }]],
  ['record', () => z.record(z.string(), z.number()), { x: 1 }],
  ['tuple', () => z.tuple([z.number(), z.string()]), [1, 'x']],
  ['set', () => z.set(z.string()), new Set(['x'])],
  ['bigint', () => z.bigint(), 1n],
  ['union', () => either(z.string(), z.number()), { k: 'b', v: 1 }],
])('shares a %s that both branches declare alike', async (_, make, v) => {
  const { form, type, submit } = draw(either(make(), make()), { initial: { k: 'a', v } });
  type('k', 'b');
  await submit();
  expect(form.record()).toEqual({ k: 'b', v });
});

it("checks what is inside a shared part by the chosen branch's rules", async () => {
  const list = (start: string) => z.array(z.object({ code: z.string().startsWith(start) }));
  const { form, type, submit } = draw(either(list('a'), list('b')), { initial: { k: 'a', v: [{ code: 'a1' }] } });
  type('k', 'b');
  expect(form.fields.v.items()[0].fields.code.valid()).toBe(false);
  type('v.0.code', 'b1');
  expect(await submit()).toEqual({ k: 'b', v: [{ code: 'b1' }] });
});

it('keeps lists of different units apart', async () => {
  const { type, submit } = draw(either(z.array(percent), z.array(z.number())), { initial: { k: 'a', v: [0.5] } });
  type('k', 'b');
  expect(await submit()).toEqual({ k: 'b', v: [] });
});
