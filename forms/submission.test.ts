import { defineForm, required } from 'haversack/forms';
import { expect, test, vi } from 'vitest';

const createForm = () => defineForm({ name: { initial: 'a', validators: [required()] }, note: { initial: '' } });

test('an invalid form is touched and not sent', async () => {
  const form = createForm();
  const handler = vi.fn();
  form.fields.name.value.set('');
  expect([await form.submit(handler), form.fields.note.touched(), handler.mock.calls]).toEqual([false, true, []]);
});

test('a double submit runs the handler once', async () => {
  const form = createForm();
  const handler = vi.fn(async () => {});
  const both = Promise.all([form.submit(handler), form.submit(handler)]);
  expect(form.submitting()).toBe(true);
  expect([await both, form.submitting(), handler.mock.calls.length]).toEqual([[true, true], false, 1]);
});

test('a failed submit is reported, and can be retried unchanged', async () => {
  const form = createForm();
  const error = new Error('Offline');
  await expect(form.submit(() => Promise.reject(error))).rejects.toBe(error);
  expect([form.submitError(), form.submitting(), form.valid()]).toEqual([error, false, true]);
  expect(await form.handleSubmit(() => Promise.reject(error))()).toBe(false);
  expect([await form.submit(() => {}), form.submitError()]).toEqual([true, undefined]);
});

test("a server's error stays until its field is edited or the form is sent again", async () => {
  const form = createForm();
  expect(await form.submit(() => form.setErrors({ name: ['Taken'], note: ['Rude'] }))).toBe(false);
  form.fields.note.value.set('Kind');
  expect([form.errors(), form.valid()]).toEqual([{ name: ['Taken'] }, false]);
  expect([await form.submit(() => {}), form.errors()]).toEqual([true, {}]);
});

test('a reset in the handler returns to the initial values', async () => {
  const form = createForm();
  form.fields.name.value.set('b');
  expect([await form.submit(form.reset), form.values().name]).toEqual([true, 'a']);
  form.load({ name: 'c' });
  expect(form.values().name).toBe('c');
});
