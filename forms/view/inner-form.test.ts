// @vitest-environment happy-dom
import { expect, it } from 'vitest';
import * as z from 'zod';
import { draw } from '../testing/draw';

const union = z.union([z.string(), z.number()]);
const pair = z.tuple([z.number(), z.number()]);

it.each([
  [union.optional(), undefined],
  [pair.nullable(), null],
])('asks for nothing inside a blank that may be sent', async (part, sent) => {
  const { submit, texts } = draw(z.object({ part }), { start: 'blank' });
  expect([await submit(), texts('.hv-error')]).toEqual([{ part: sent }, []]);
});

it.each([union, pair])('asks for what a required one lacks', async (part) => {
  const { submit, texts } = draw(z.object({ part }), { start: 'blank' });
  await submit();
  expect(texts('.hv-error')).toContain('Required');
});

it('asks for the rest of an optional tuple that is begun', async () => {
  const { all, type, submit, texts } = draw(z.object({ part: pair.nullable() }), { start: 'blank' });
  type(all('input')[0].name, '1');
  await submit();
  expect(texts('.hv-error')).toEqual(['Required']);
});
