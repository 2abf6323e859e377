import { defineForm, defineFormArray, defineFormGroup, minLength, required } from 'haversack/forms';
import { expect, test } from 'vitest';

function setUp() {
  const row = () => defineFormGroup({ id: { initial: '' }, name: { initial: '', validators: [required()] } });
  const initial = [
    { id: '1', name: 'a' },
    { id: '2', name: 'b' },
  ];
  const form = defineForm({ lines: defineFormArray(row, { initial, validators: [minLength(1, 'Add one')] }) });
  const { lines } = form.fields;
  return {
    form,
    lines,
    names: () =>
      lines
        .values()
        .map(({ name }) => name)
        .join(''),
  };
}

test('rows are added, moved and removed, and an index with no row does nothing', () => {
  const { lines, names } = setUp();
  lines.push({ name: 'c' });
  lines.insert(1, { name: 'd' });
  lines.move(0, 3);
  lines.remove(1);
  lines.remove(-1);
  lines.move(9, 0);
  expect(names()).toBe('dca');
});

test('errors and touches follow a row', () => {
  const { form, lines } = setUp();
  const first = lines.items()[0]!;
  first.fields.name.value.set('');
  first.markTouched();
  form.setErrors({ 'lines.1.name': ['Taken'] });
  lines.move(0, 1);
  expect(lines.items()[1]).toBe(first);
  expect(lines.items().map((row) => row.touched())).toEqual([false, true]);
  expect(form.errors()).toEqual({ 'lines.0.name': ['Taken'], 'lines.1.name': ['Required'] });
  lines.remove(1);
  lines.remove(0);
  expect(form.errors()).toEqual({ lines: ['Add one'] });
});

test('an array is dirty by its values, changes as a whole, and resets', () => {
  const { form, lines, names } = setUp();
  lines.items()[0]!.fields.name.value.set('x');
  lines.remove(0);
  expect(form.changes()).toEqual({ lines: [{ id: '2', name: 'b' }] });
  lines.insert(0, { id: '1', name: 'a' });
  expect(form.dirty()).toBe(false);
  form.reset();
  expect([names(), form.dirty()]).toEqual(['ab', false]);
});

test('load() finds an edited row by its id, and keeps it even when the data drops it', () => {
  const { form, lines, names } = setUp();
  lines.items()[0]!.fields.name.value.set('x');
  form.load({
    lines: [
      { id: '3', name: 'c' },
      { id: '2', name: 'B' },
      { id: '1', name: 'A' },
    ],
  });
  expect(names()).toBe('cBx');
  form.load({ lines: [{ id: '3', name: 'c' }] });
  expect(names()).toBe('cx');
});

test('load() keeps the rows as the person arranged them', () => {
  const { form, lines, names } = setUp();
  lines.remove(0);
  lines.push({ name: 'c' });
  form.load({
    lines: [
      { id: '1', name: 'A' },
      { id: '2', name: 'B' },
    ],
  });
  expect(names()).toBe('Bc');
});

test('a new row takes its saved id, and keeps what was typed meanwhile', async () => {
  const { form, lines, names } = setUp();
  const added = lines.push({ name: 'c' });
  await form.submit((values) => {
    added.fields.name.value.set('C');
    form.load({ lines: values.lines.map((line) => ({ ...line, id: line.id || '3' })) });
  });
  expect(lines.items()[2]).toBe(added);
  expect([names(), added.fields.id.value(), added.fields.name.dirty()]).toEqual(['abC', '3', true]);
});

test('an array is set whole, and its rows stay the rows that they were', () => {
  const { form, lines, names } = setUp();
  const [first, second] = lines.items();
  lines.set([{ id: '2', name: 'B' }, { name: 'c' }]);
  expect([names(), lines.items()[0] === second, second?.dirty()]).toEqual(['Bc', true, true]);
  lines.set([{ id: '1' }, { id: '2', name: 'b' }]);
  expect([lines.items()[0] === first, form.dirty()]).toEqual([true, false]);
});
