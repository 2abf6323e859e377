// @vitest-environment happy-dom
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { exportCsv, importCsv } from 'haversack/admin';
import { defineForm } from 'haversack/forms';
import { createFormFromSchema, getSchemaFields } from 'haversack/forms/zod';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { draw } from '../testing/draw';

const Valibot = v.object({
  name: v.pipe(v.string(), v.trim(), v.minLength(2)),
  mail: v.optional(v.pipe(v.string(), v.email())),
  count: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1)), 3),
  due: v.date(),
  size: v.nullable(v.picklist(['a', 'b'])),
  lines: v.array(v.object({ qty: v.number() })),
  pay: v.variant('by', [v.object({ by: v.literal('cash') }), v.object({ by: v.literal('card'), last: v.string() })]),
});
const ArkType = type({
  name: type('string.trim').to('string>=2'),
  'mail?': 'string.email',
  count: 'number.integer>=1 = 3',
  due: 'Date',
  size: "'a'|'b'|null",
  lines: type({ qty: 'number' }).array(),
  pay: type({ by: "'cash'" }).or({ by: "'card'", last: 'string' }),
});

describe.each<[string, any]>([
  ['Valibot', toStandardJsonSchema(Valibot)],
  ['ArkType', ArkType],
])('%s', (_, schema) => {
  const record = {
    name: 'Al',
    count: 3,
    due: new Date('2025-03-05'),
    size: null,
    lines: [{ qty: 1 }],
    pay: { by: 'card', last: '42' },
  };

  it('is described', () => {
    const kinds = Object.fromEntries(
      getSchemaFields(schema).map(({ key, type, required, format }) => [key, [type, required, format].join()]),
    );
    expect(kinds).toEqual({
      name: 'string,true,',
      mail: 'string,false,email',
      count: 'number,false,',
      due: 'date,true,',
      size: 'enum,false,',
      lines: 'array,true,',
      pay: 'union,true,',
    });
  });

  it('is drawn, checked and sent', async () => {
    const page = draw(schema);
    page.type('name', ' A ');
    page.type('count', '0');
    const { errors } = await page.submit();
    expect(errors).toMatchObject({ due: ['Required'], 'pay.by': ['Required'], count: ['Must be at least 1'] });
    page.type('name', ' Al ');
    page.type('count', '3');
    page.type('due', '2025-03-05');
    page.type('pay.by', 'card');
    page.type('pay.last', '42');
    page.press('Add to Lines');
    page.type('lines.0.qty', '1');
    expect(await page.submit()).toEqual(record);
  });

  it('saves only the edits, and lets a read-only field be missing', async () => {
    const page = draw(schema, {
      initial: { ...record, due: undefined, id: 4 },
      overrides: { due: { readOnly: true } },
    });
    page.type('lines.0.qty', '2');
    await page.submit();
    expect(page.form.record()).toEqual({ ...record, due: undefined, id: 4, lines: [{ qty: 2 }] });
  });

  it('goes to CSV and back', async () => {
    expect(await importCsv(new TextEncoder().encode(exportCsv([record], schema)), schema)).toEqual({
      rows: [record],
      errors: [],
    });
  });
});

it('says what a Valibot schema lacks', () => {
  expect(() => createFormFromSchema(Valibot)).toThrow('toStandardJsonSchema');
});

it.each<[string, any]>([
  ['Zod', z.string().min(3, 'Short')],
  ['async Zod', z.string().refine(async (text) => text.length > 2, 'Short')],
  ['Valibot', v.pipe(v.string(), v.minLength(3, 'Short'))],
  ['ArkType', type('string>2').configure({ message: 'Short' })],
])('a schema of %s validates a field', async (_, schema) => {
  for (const option of ['validators', 'asyncValidators']) {
    const form = defineForm({ name: { initial: 'a', [option]: [schema] } });
    expect([await form.validate(), form.errors()]).toEqual([false, { name: ['Short'] }]);
    form.fields.name.value.set('long');
    expect(await form.validate()).toBe(true);
  }
});

it.each<[any, unknown, string]>([
  ['true', false, 'Tick this box to go on'],
  ['string.email', 'x', 'Enter an email address, such as name@example.org'],
  ['string.url', 'x', 'Enter a full web address, such as https://example.org'],
  [/^\d{4}$/, 'x', 'Not in the expected format'],
  ['string>=3', 'x', 'Use at least 3 characters'],
  ['string==3', 'x', 'Use exactly 3 characters'],
  ['string[]>0', [], 'Add at least 1 item'],
  ['number>3', 1, 'Must be more than 3'],
  ['number.integer', 1.5, 'Enter a whole number'],
  ["'a'|'b'", 'c', 'Choose one of the options'],
  [type('string').narrow(() => false), 'x', 'This is not valid'],
  [type('number>3').describe('a big number'), 1, 'Must be a big number'],
  [type('string').narrow((_, context) => context.mustBe('a palindrome')), 'ab', 'Must be a palindrome'],
])("puts ArkType's messages in plain words, and keeps the app's (%#)", (it, value, message) => {
  const form = createFormFromSchema(type({ it }) as any, { initial: { it: value } });
  expect(form.errors()).toEqual({ it: [message] });
});
