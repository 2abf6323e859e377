// @vitest-environment happy-dom
import { expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { draw } from '../testing/draw';

it.each([z, z3 as unknown as typeof z])('reads what is loaded as the schema coerces it', async (z) => {
  const schema = z.object({
    name: z.coerce.string(),
    net: z.coerce.number(),
    tax: z.coerce.number().optional(),
    total: z.coerce.number(),
    rate: z.coerce.number().max(1),
    big: z.coerce.bigint(),
    on: z.coerce.boolean(),
    off: z.coerce.boolean(),
    list: z.array(z.coerce.number()),
  });
  const initial = { name: 7, net: '10.00', tax: '5', total: '15', rate: '0.19', big: '12', on: 1, off: 0, list: ['1'] };
  const overrides = { rate: { widget: 'percent' }, total: { compute: ({ net, tax }: any) => net + tax } };
  const { form, control, type, submit } = draw(schema, { initial, overrides });
  const read = { name: '7', net: 10, tax: 5, total: 15, rate: 0.19, big: 12n, on: true, off: false, list: [1] };
  expect([form.values(), form.dirty(), control('rate').value, control('on').checked]).toEqual([
    read,
    false,
    '19',
    true,
  ]);
  expect(await submit()).toEqual(read);
  expect(form.record()).toEqual(initial);
  type('tax', '6');
  await submit();
  expect(form.record()).toEqual({ ...initial, tax: 6, total: 16 });
});

it('shows text that is no number as it is', async () => {
  const { control, submit } = draw(z.object({ n: z.coerce.number() }), { initial: { n: 'many' } });
  expect([control('n').value, await submit()]).toEqual(['many', { errors: expect.anything() }]);
});
