import { defineForm } from 'haversack/forms';
import { expect, test } from 'vitest';

function setUp() {
  const form = defineForm({ name: { initial: 'a' }, note: { initial: '' } });
  form.fields.name.value.set('b');
  return { form, ...form.fields };
}

test('load() keeps edits, and moves the baseline under them', () => {
  const { form } = setUp();
  form.load({ name: 'x', note: 'y' });
  expect([form.values(), form.changes()]).toEqual([{ name: 'b', note: 'y' }, { name: 'b' }]);
  form.reset();
  expect(form.values()).toEqual({ name: 'x', note: 'y' });
});

test.each(['during', 'after'])(
  "the server's version of a saved field shows, when loaded %s the submit",
  async (when) => {
    const { form, name } = setUp();
    await form.submit(() => when === 'during' && form.load({ name: 'B' }));
    if (when === 'after') form.load({ name: 'B' });
    expect([name.value(), form.dirty()]).toEqual(['B', false]);
  },
);

test.each(['bc', 'a'])('a save that ends after the person typed %j keeps that', async (text) => {
  const { form, name } = setUp();
  await form.submit(async (values) => {
    name.value.set(text);
    form.load(values);
  });
  expect(form.changes()).toEqual({ name: text });
});

test('data loaded during a save that fails erases nothing', async () => {
  const { form, name } = setUp();
  await form.handleSubmit(() => {
    form.load({ name: 'x' });
    throw new Error('Offline');
  })();
  form.load({ name: 'y' });
  expect(name.value()).toBe('b');
});

test('old data loaded during a save does not undo it', async () => {
  const { form, name } = setUp();
  await form.submit(() => form.load({ name: 'a' }));
  expect(name.value()).toBe('b');
});
