import { effect } from 'haversack';
import { defineForm, defineFormGroup, email, minLength, pattern, required } from 'haversack/forms';
import { expect, test, vi } from 'vitest';

const createLogin = () =>
  defineForm({
    email: { initial: '', validators: [required(), email('Invalid email')] },
    password: { initial: '', validators: [required(), minLength(8, 'Min 8')] },
  });

test('a field follows its value, and resets', () => {
  const form = createLogin();
  const field = form.fields.email;
  expect(form.errors()).toEqual({ email: ['Required'], password: ['Required', 'Min 8'] });
  field.value.set('ada');
  expect([field.errors(), field.dirty(), field.touched()]).toEqual([['Invalid email'], true, false]);
  field.value.update((name) => `${name}@example.org`);
  field.markTouched();
  expect([field.valid(), form.valid(), form.dirty(), form.touched()]).toEqual([true, false, true, true]);
  form.reset();
  expect([form.values(), form.dirty(), form.touched()]).toEqual([{ email: '', password: '' }, false, false]);
});

test('groups nest values, errors and changes', () => {
  const address = defineFormGroup({
    city: { initial: '' },
    zip: { initial: '', validators: [pattern(/^\d{5}$/, 'ZIP')] },
  });
  const form = defineForm({ home: address, work: address });
  form.fields.home.fields.zip.value.set('1');
  expect(form.values()).toEqual({ home: { city: '', zip: '1' }, work: { city: '', zip: '' } });
  expect(form.errors()).toEqual({ 'home.zip': ['ZIP'] });
  expect(form.changes()).toEqual({ home: { zip: '1' } });
  expect([form.fields.home.valid(), form.fields.work.valid()]).toEqual([false, true]);
});

test('a validator of the form puts its messages on the fields that it names', () => {
  const form = defineForm(
    { password: { initial: 'a' }, again: { initial: 'b' } },
    { validators: [({ password, again }) => (password === again ? null : { again: 'Differs', other: 'Unplaced' })] },
  );
  expect(form.errors()).toEqual({ '': ['Unplaced'], again: ['Differs'] });
  form.fields.password.value.set('b');
  expect([form.fields.again.errors(), form.valid()]).toEqual([[], true]);
});

test('a skipped group is not validated', () => {
  const form = defineForm({
    billing: defineFormGroup(
      { same: { initial: true }, street: { initial: '', validators: [required()] } },
      { skip: ({ same }) => same },
    ),
  });
  expect(form.valid()).toBe(true);
  form.fields.billing.fields.same.value.set(false);
  expect(form.errors()).toEqual({ 'billing.street': ['Required'] });
});

test('validate() touches and judges one group alone', async () => {
  const step = defineFormGroup({ name: { initial: '', validators: [required()] } });
  const { first, second } = defineForm({ first: step, second: step }).fields;
  expect(await first.validate()).toBe(false);
  expect([first.fields.name.touched(), second.touched()]).toEqual([true, false]);
  first.fields.name.value.set('Ada');
  expect(await first.validate()).toBe(true);
});

test('odd field names do no harm', () => {
  const form = defineForm({
    ['__proto__']: { initial: 'p' },
    'a.b': { initial: 'dotted' },
    a: defineFormGroup({ c: { initial: 'nested' } }),
  });
  form.load(JSON.parse('{"__proto__":"q","constructor":"r"}'));
  expect(JSON.stringify(form.values())).toBe('{"__proto__":"q","a.b":"dotted","a":{"c":"nested"}}');
  form.setErrors({ 'a.b': ['One'], 'a.c': ['Two'], ['__proto__']: ['Three'] });
  expect([form.fields['a.b'].errors(), form.fields.a.fields.c.errors()]).toEqual([['One'], ['Two']]);
  expect(Object.keys(form.errors())).toEqual(['__proto__', 'a.b', 'a.c']);
});

test('a definition without an initial value is refused by name', () => {
  expect(() => defineForm({ city: '' as never })).toThrow(
    expect.objectContaining({ code: 'forms/invalid-definition', message: expect.stringContaining('"city"') }),
  );
});

test('an edit among 500 fields runs one validator, and wakes only what changed', () => {
  const validator = vi.fn(required());
  const form = defineForm(
    Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`f${i}`, { initial: 'x', validators: [validator] }])),
  );
  const seen: boolean[][] = [];
  effect(() => seen.push([form.valid(), form.dirty()]));
  validator.mockClear();
  for (const text of ['xy', 'xyz', '', 'x']) form.fields.f499!.value.set(text);
  expect(validator).toHaveBeenCalledTimes(4);
  expect(seen).toEqual([
    [true, false],
    [true, true],
    [false, true],
    [true, false],
  ]);
});

test('an effect that loads a form does not follow its fields', () => {
  const form = createLogin();
  const run = vi.fn(() => form.load({ email: 'a@example.org' }));
  effect(run);
  form.fields.email.value.set('b');
  expect(run).toHaveBeenCalledTimes(1);
});
