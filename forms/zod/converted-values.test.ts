// @vitest-environment happy-dom
// A schema changes values on their way through: with codecs, transforms, defaults and fallbacks.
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
