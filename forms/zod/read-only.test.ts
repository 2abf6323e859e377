// @vitest-environment happy-dom
import { expect, it } from 'vitest';
import * as z from 'zod';
import { draw } from '../testing/draw';

it('names a blank read-only field that a store refuses', () => {
  const sku = z.string().meta({ readOnly: true });
  const { form } = draw(z.object({ sku, lines: z.array(z.object({ sku, qty: z.number() })) }));
  form.fields.lines.push();
  form.setErrors({ sku: 'Required', 'lines.0.sku': 'Required' });
  expect(form.errors()['']).toEqual([
    'Sku is read-only and has no value, which was refused: Required',
    'Lines 1, Sku is read-only and has no value, which was refused: Required',
  ]);
});
