import { defineForm, minLength } from 'haversack/forms';
import { expect, test } from 'vitest';

function start() {
  const form = defineForm({ code: { initial: 'initial', validators: [minLength(3)] } });
  let settle!: { resolve(value: string): void; reject(error: Error): void };
  form.fields.code.setPending('x', new Promise<string>((resolve, reject) => (settle = { resolve, reject })));
  return { form, code: form.fields.code, ...settle };
}

test('a pending value has no errors, and a submit gets the final one', async () => {
  const { form, code, resolve } = start();
  expect([code.value(), code.errors(), form.validating()]).toEqual(['x', [], true]);
  const sent: unknown[] = [];
  const submitting = form.submit((values) => void sent.push(values));
  resolve('final');
  expect([await submitting, sent, form.validating()]).toEqual([true, [{ code: 'final' }], false]);
});

test('if the final value fails, the first stays and is checked', async () => {
  const { form, code, reject } = start();
  reject(new Error('No'));
  expect([await form.validate(), code.value(), code.errors().length]).toEqual([false, 'x', 1]);
});

test.each(['edited', 'initial'])('an edit or a reset wins over the final value: %s', async (expected) => {
  const { form, code, resolve } = start();
  if (expected === 'edited') code.value.set(expected);
  else form.reset();
  expect(form.validating()).toBe(false);
  resolve('final');
  await form.validate();
  expect(code.value()).toBe(expected);
});
