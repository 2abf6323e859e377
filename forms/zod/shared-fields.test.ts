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
