// @vitest-environment happy-dom
import { For, mount, type View } from 'haversack';
import { defineForm, defineFormArray, required } from 'haversack/forms';
import { createFormFromSchema } from 'haversack/forms/zod';
import { expect, onTestFinished, test, vi } from 'vitest';
import * as z from 'zod';

function show(view: () => View): HTMLInputElement[] {
  onTestFinished(mount(view, document.body).dispose);
  return [...document.querySelectorAll<HTMLInputElement>('input, select, textarea')];
}

function type(control: HTMLInputElement, text: string): void {
  control.value = text;
  control.dispatchEvent(new Event('input'));
}

test('text goes both ways, and an error is announced once the field is touched', () => {
  const { note } = defineForm({ note: { initial: 'a', validators: [required()] } }).fields;
  const area = show(() => <textarea {...note.bind()} />)[0]!;
  expect([area.name, area.value]).toEqual(['note', 'a']);
  type(area, ' ');
  expect([note.value(), area.getAttribute('aria-invalid')]).toEqual([' ', null]);
  area.dispatchEvent(new Event('blur'));
  expect(area.getAttribute('aria-invalid')).toBe('true');
  note.value.set('b');
  expect([area.value, area.getAttribute('aria-invalid')]).toEqual(['b', null]);
});

test('a number keeps its text as typed, and a blank is absent', () => {
  const form = defineForm({ price: { initial: 5 } });
  const input = show(() => <input {...form.fields.price.bind()} />)[0]!;
  type(input, '1.50');
  form.load({ price: 1.5 });
  expect([form.values().price, input.value]).toEqual([1.5, '1.50']);
  type(input, '');
  expect([form.changes(), form.valid()]).toStrictEqual([{ price: undefined }, true]);
  form.reset();
  expect(input.value).toBe('1.5');
});

test('text that is no number is an error, and survives a load', () => {
  const form = createFormFromSchema(z.object({ price: z.number().optional() }));
  const input = show(() => <input {...form.fields.price.bind()} />)[0]!;
  type(input, '1x');
  form.load({ price: 2 });
  expect([input.value, form.values().price]).toEqual(['1x', undefined]);
  expect(form.errors()).toEqual({ price: ['Enter a number, such as 1234.5'] });
});

test('a checkbox is true or false', () => {
  const { lit } = defineForm({ lit: { initial: true } }).fields;
  const box = show(() => <input type="checkbox" {...lit.bind()} />)[0]!;
  box.click();
  expect(lit.value()).toBe(false);
  lit.reset();
  expect(box.checked).toBe(true);
});

test("a select gives its enum's values, not their text", () => {
  const { size } = createFormFromSchema(z.object({ size: z.literal([1, 2]) })).fields;
  const select = show(() => (
    <select {...size.bind()}>
      <option value="">None</option>
      <option value="2">Two</option>
    </select>
  ))[0]!;
  type(select, '2');
  expect(size.value()).toBe(2);
  type(select, '');
  expect([size.value(), size.errors()]).toEqual([undefined, ['Required']]);
});

test('names follow rows, and a refused submit focuses the first invalid control', async () => {
  const row = () => ({ initial: '', validators: [required()] });
  const form = defineForm({ tags: defineFormArray(row, { initial: ['', '', 'a'] }) });
  const inputs = show(() => (
    <form onSubmit={form.handleSubmit(() => {})}>
      <For each={form.fields.tags.items}>{(tag) => <input {...tag.bind()} />}</For>
    </form>
  ));
  form.fields.tags.move(0, 2);
  expect(inputs.map((input) => input.name)).toEqual(['tags.2', 'tags.0', 'tags.1']);
  expect(document.querySelector('form')!.dispatchEvent(new Event('submit', { cancelable: true }))).toBe(false);
  await vi.waitFor(() => expect(document.activeElement).toBe(inputs[1]));
});
