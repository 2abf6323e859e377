// @vitest-environment happy-dom
import { mount } from 'haversack';
import { defineForm } from 'haversack/forms';
import { createFormFromSchema, SchemaForm, type Widget } from 'haversack/forms/zod';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';

afterEach(() => vi.unstubAllEnvs());

function draw(schema: z.ZodType, options: object = {}, props: object = {}) {
  const form: any = createFormFromSchema(schema, options);
  const onSubmit = vi.fn();
  const { element, dispose } = mount(<SchemaForm form={form} onSubmit={onSubmit} {...props} />, document.body);
  onTestFinished(dispose);
  const control = (name: string) => element.querySelector<HTMLInputElement>(`[name="${name}"]`)!;
  return {
    form,
    onSubmit,
    control,
    texts: (selector: string) => [...element.querySelectorAll(selector)].map((each) => each.textContent),
    type(name: string, text: string) {
      control(name).value = text;
      control(name).dispatchEvent(new Event('input'));
    },
    async submit() {
      element.dispatchEvent(new Event('submit', { cancelable: true }));
      await new Promise((resolve) => setTimeout(resolve));
    },
  };
}

it('gives each kind its control and its label', () => {
  const kinds = {
    fullName: [z.string(), 'text'],
    email: [z.email(), 'email'],
    site: [z.url(), 'url'],
    newPassword: [z.string(), 'password'],
    notes: [z.string().max(2000), 'textarea'],
    weight: [z.number(), 'text decimal'],
    count: [z.int(), 'text numeric'],
    agreed: [z.boolean(), 'checkbox'],
    due: [z.date(), 'date'],
    day: [z.iso.date(), 'date'],
    time: [z.iso.time(), 'time'],
    at: [z.iso.datetime(), 'datetime-local'],
    tier: [z.enum(['a', 'b']), 'select-one'],
    size: [z.enum(['s', 'm']).meta({ widget: 'radio' }), 'radio'],
    photo: [z.file(), 'file'],
  } as const;
  const { control, texts } = draw(
    z.object(Object.fromEntries(Object.entries(kinds).map(([key, [schema]]) => [key, schema]))),
  );
  for (const [key, [, expected]] of Object.entries(kinds)) {
    expect([control(key).type, control(key).getAttribute('inputmode')].join(' ').trim(), key).toBe(expected);
  }
  expect([control('fullName').labels?.[0]?.textContent, texts('option')]).toEqual(['Full name', ['Choose…', 'a', 'b']]);
});

it('reads what is typed by the locale, and shows an instant on the local clock', async () => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  const schema = z.object({
    price: z.number(),
    other: z.number(),
    due: z.date(),
    at: z.iso.datetime(),
    size: z.literal([1, 2]),
  });
  const { control, type, submit, onSubmit } = draw(schema, {
    locale: 'de',
    initial: { other: 0.5, at: '2025-01-01T00:00:00Z' },
  });
  expect([control('other').value, control('at').value]).toEqual(['0,5', '2025-01-01T09:00']);
  for (const [name, text] of Object.entries({
    price: '1.234,50',
    due: '2025-03-01',
    at: '2025-01-01T08:30',
    size: '2',
  }))
    type(name, text);
  await submit();
  expect(onSubmit.mock.calls).toEqual([
    [{ price: 1234.5, other: 0.5, due: new Date('2025-03-01'), at: '2024-12-31T23:30:00.000Z', size: 2 }],
  ]);
  expect(control('price').value).toBe('1.234,50');
});

it('sums up the errors after a failed submit, and a failure of the handler', async () => {
  const schema = z.object({
    name: z.string().min(1, 'Name it'),
    lines: z.array(z.object({ text: z.string().min(1, 'Describe it') })),
  });
  const { texts, type, submit, onSubmit } = draw(schema, { initial: { lines: [{}] } });
  expect(texts('.hv-error, .hv-summary')).toEqual([]);
  await submit();
  expect(texts('[role=alert], .hv-summary li')).toEqual([
    'There are 2 problems',
    'Name: Name it',
    'Lines 1, Text: Describe it',
  ]);
  type('name', 'A');
  type('lines.0.text', 'B');
  expect(texts('.hv-summary')).toEqual([]);
  onSubmit.mockRejectedValueOnce(new Error('<b>Down</b>'));
  await submit();
  expect(texts('.hv-summary li')).toEqual(['<b>Down</b>']);
  await submit();
  expect([texts('.hv-summary'), onSubmit.mock.calls.length]).toEqual([[], 2]);
});

it('takes widgets by name, format or type, and other words', () => {
  const named =
    (name: string): Widget =>
    ({ attributes, info }) => (
      <output {...attributes}>
        {name} {info.key}
      </output>
    );
  const schema = z.object({
    a: z.string(),
    b: z.email(),
    c: z.string().meta({ widget: 'stars' }),
    d: z.map(z.string(), z.string()),
    e: z.string(),
  });
  const widgets = { string: named('type'), email: named('format'), stars: named('name') };
  const overrides = { d: { widget: 'stars' }, e: { widget: 'hidden' } };
  const { texts } = draw(schema, { overrides }, { widgets, messages: { submit: 'Speichern' } });
  expect(texts('output, button')).toEqual(['type a', 'format b', 'name c', 'name d', 'Speichern']);
  expect(() => draw(schema, { overrides })).toThrow('The field "c" asks for the widget "stars"');
});

it('goes step by step, passing over an empty step, and back to where a server finds fault', async () => {
  const schema = z.object({
    name: z.string().min(1, 'Name it'),
    extra: z.string().optional(),
    city: z.string().min(1),
  });
  const steps = [
    { title: 'Who', fields: ['name'] },
    { title: 'More', fields: ['extra'] },
    { title: 'Where', fields: [] },
  ];
  const { form, texts, type, submit, onSubmit, control } = draw(
    schema,
    { overrides: { extra: { when: ({ name }: any) => name === 'x' } } },
    { steps },
  );
  await submit();
  expect(texts('h2, .hv-summary li')).toEqual(['Name: Name it', 'Step 1 of 2: Who']);
  type('name', 'A');
  await submit();
  expect(texts('h2, label, .hv-error, button')).toEqual(['Step 2 of 2: Where', 'City', 'Back', 'Save']);
  type('city', 'B');
  onSubmit.mockImplementation(() => form.setErrors({ name: 'Taken' }));
  await submit();
  expect([texts('h2, .hv-error'), document.activeElement === control('name')]).toEqual([
    ['Step 1 of 2: Who', 'Taken'],
    true,
  ]);
  expect(() => draw(schema, {}, { steps: [{ title: '', fields: ['nope'] }] })).toThrow('"nope"');
});

it('draws fields named __proto__ and a.b, and harms nothing', async () => {
  const { type, submit, form, texts } = draw(
    z.object({ 'a.b': z.string().min(2, 'Short'), ['__proto__']: z.string(), constructor: z.string() }),
  );
  for (const name of ['a.b', '__proto__', 'constructor']) type(name, 'x');
  await submit();
  expect([Object.entries(form.values()), texts('.hv-error')]).toEqual([
    [
      ['a.b', 'x'],
      ['__proto__', 'x'],
      ['constructor', 'x'],
    ],
    ['Short'],
  ]);
});

it('refuses a form that has no schema', () => {
  expect(() => mount(<SchemaForm form={defineForm({})} onSubmit={() => {}} />)).toThrow('createFormFromSchema');
});

it('shows the branch of a union that starts at false', () => {
  const answer = z.discriminatedUnion('ok', [z.object({ ok: z.literal(true) }), z.object({ ok: z.literal(false) })]);
  expect(draw(z.object({ answer: answer.default({ ok: false }) })).control('answer.ok').value).toBe('false');
});

it('draws a boolean as radio buttons', () => {
  const open = z.boolean().meta({ widget: 'radio', labels: { true: 'Yes', false: 'No' } });
  const { form, control, texts } = draw(z.object({ open }));
  expect(texts('label')).toEqual(['Open', ' Yes', ' No']);
  control('open').click();
  expect(form.values()).toEqual({ open: true });
});

it('starts over after a reset', async () => {
  const steps = [
    { title: 'Who', fields: ['name'] },
    { title: 'Where', fields: ['city'] },
  ];
  const { form, texts, submit } = draw(z.object({ name: z.string(), city: z.string().min(1) }), {}, { steps });
  await submit();
  await submit();
  expect([texts('.hv-step'), texts('.hv-summary').length]).toEqual([['Step 2 of 2: Where'], 1]);
  form.reset();
  expect([texts('.hv-step'), texts('.hv-summary')]).toEqual([['Step 1 of 2: Who'], []]);
});
