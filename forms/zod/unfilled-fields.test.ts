// @vitest-environment happy-dom
// What a form does about fields that are not filled in: read-only ones, and those of a later step.
import { toStandardJsonSchema as standard } from '@valibot/to-json-schema';
import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { draw } from '../testing/draw';

const readOnly = { readOnly: true };
const isOrdered = ({ a, b }: any) => a < b;
const withSum = (all: any) => ({ ...all, sum: all.a + all.b });
const ordered = (z: any) =>
  z
    .object({
      id: z.string().regex(/^N\d$/),
      name: z.string().trim(),
      a: z.number(),
      b: z.number(),
      rows: z.array(z.object({ at: z.date() })),
    })
    .refine(isOrdered, 'Order')
    .transform(withSum);

describe.each<[string, any]>([
  ['Zod 4', ordered(z)],
  ['Zod 3', ordered(z3)],
  [
    'Valibot',
    standard(
      v.pipe(
        v.object({
          id: v.pipe(v.string(), v.regex(/^N\d$/)),
          name: v.pipe(v.string(), v.trim()),
          a: v.number(),
          b: v.number(),
          rows: v.array(v.object({ at: v.date() })),
        }),
        v.check(isOrdered, 'Order'),
        v.transform(withSum),
      ),
    ),
  ],
  [
    'ArkType',
    type({ id: /^N\d$/, name: 'string.trim', a: 'number', b: 'number', rows: type({ at: 'Date' }).array() })
      .narrow((all, context) => isOrdered(all) || context.reject({ message: 'Order' }))
      .pipe(withSum),
  ],
])('%s', (_, schema) => {
  it('applies its rules and transforms while a read-only field is blank', async () => {
    const page = draw(schema, { overrides: { id: readOnly, rows: { item: { fields: { at: readOnly } } } } });
    page.form.fields.rows.push();
    page.type('name', ' A ');
    page.type('a', '5');
    page.type('b', '1');
    expect(await page.submit()).toEqual({ errors: { '': ['Order'] } });
    page.type('b', '6');
    expect(await page.submit()).toEqual({ name: 'A', a: 5, b: 6, sum: 11, rows: [{}] });
  });

  it("stops at a rule between a step's fields while a later one is empty", async () => {
    const steps = [
      { title: 'One', fields: ['a', 'b'] },
      { title: 'Two', fields: ['rows'] },
    ];
    const page = draw(schema, { initial: { rows: [{}] } }, { steps });
    page.type('a', '5');
    page.type('b', '1');
    await page.submit();
    expect([page.texts('.hv-step')[0], page.texts('.hv-summary li')]).toEqual([
      expect.stringContaining('One'),
      ['Order'],
    ]);
    page.type('b', '6');
    await page.submit();
    expect(page.texts('.hv-step')[0]).toContain('Two');
  });
});

it.each<[string, any]>([
  [
    'Valibot',
    standard(
      v.pipe(v.object({ a: v.number(), b: v.number(), c: v.number() }), v.forward(v.check(isOrdered, 'Order'), ['b'])),
    ),
  ],
  [
    'ArkType',
    type({ a: 'number', b: 'number', c: 'number' }).narrow(
      (all, context) => isOrdered(all) || context.reject({ message: 'Order', path: ['b'] }),
    ),
  ],
])('%s says an early rule on the field that it names, and once', async (_, schema) => {
  const page = draw(schema, { start: 'blank', initial: { a: 5, b: 1 } });
  expect((await page.submit()).errors).toEqual({ b: ['Order'], c: ['Required'] });
  page.type('c', '1');
  expect((await page.submit()).errors).toEqual({ b: ['Order'] });
});

const audited = (z: any) =>
  z.object({
    n: z.string(),
    audit: z.object({ by: z.string().min(1), at: z.date(), count: z.number() }),
    log: z.array(z.string()).min(1),
  });

it.each<[string, any]>([
  ['Zod 4', audited(z)],
  ['Zod 3', audited(z3)],
  [
    'Valibot',
    standard(
      v.object({
        n: v.string(),
        audit: v.object({ by: v.string(), at: v.date(), count: v.number() }),
        log: v.pipe(v.array(v.string()), v.minLength(1)),
      }),
    ),
  ],
  ['ArkType', type({ n: 'string', audit: { by: 'string>0', at: 'Date', count: 'number' }, log: 'string[]>0' })],
])('with %s, a new record may lack a read-only object or list', async (_, schema) => {
  const page = draw(schema, { overrides: { audit: readOnly, log: readOnly } });
  page.type('n', 'A');
  expect(await page.submit()).toEqual({ n: 'A' });
  const record = { n: 'B', audit: { by: 'me', at: new Date(0), count: 1 }, log: ['made'] };
  page.form.load(record);
  expect(await page.submit()).toEqual(record);
});

it('lists what stops a submit, also if it is said of a blank read-only field', async () => {
  const schema = z.object({ id: z.string() }).refine(({ id }) => id, { path: ['id'], message: 'No number yet' });
  const page = draw(schema, { overrides: { id: readOnly } });
  await page.submit();
  expect(page.texts('.hv-summary li')).toEqual(['No number yet']);
});
