// @vitest-environment happy-dom
import { createRoot } from 'haversack';
import { createFormFromSchema } from 'haversack/forms/zod';
import { beforeEach, expect, it, vi } from 'vitest';
import * as z from 'zod';

const schema = z.object({
  name: z.string(),
  city: z.string().optional(),
  count: z.number(),
  due: z.date().optional(),
  password: z.string(),
  pin: z.string(),
  lines: z.array(z.object({ text: z.string(), passcode: z.string() })),
  pay: z
    .discriminatedUnion('kind', [
      z.object({ kind: z.literal('cash') }),
      z.object({ kind: z.literal('card'), bank: z.string() }),
    ])
    .optional(),
});

const open = (options: object = {}) => createFormFromSchema(schema, { draft: 'site', ...options });
const stored = () => localStorage.getItem('haversack:draft:site');
const type = (field: any, value: string, type = 'text') => field.bind().onInput({ currentTarget: { type, value } });

beforeEach(() => localStorage.clear());

it('brings back edits, rows, a branch and half-typed text, but no password', () => {
  const { fields } = open();
  fields.name.value.set('North');
  fields.due.value.set(new Date(0));
  type(fields.count, '12x');
  fields.password.value.set('secret');
  type(fields.pin, 'secret', 'password');
  fields.lines.push({ text: 'row', passcode: 'secret' });
  fields.pay.fields.kind.value.set('card');
  fields.pay.fields.bank.value.set('Bank');
  expect(stored()).not.toContain('secret');

  const form = open();
  expect(form.values()).toEqual({
    name: 'North',
    city: '',
    due: new Date(0),
    password: '',
    pin: '',
    lines: [{ text: 'row', passcode: '' }],
    pay: { kind: 'card', bank: 'Bank' },
  });
  expect([form.restored(), form.fields.count.bind().value?.(), form.fields.count.valid()]).toEqual([
    true,
    '12x',
    false,
  ]);
});

it('reads format 1', () => {
  localStorage.setItem(
    'haversack:draft:site',
    '{"format":1,"edits":{"fields":[["count",{"entry":{"value":1.5,"text":"1,50"}}],["lines",{"rows":[{"fields":[["text",{"entry":{"value":"row"}}]]}]}],["gone",{"entry":{}}],["name",{"rows":[]}]]}}',
  );
  expect(open().changes()).toEqual({ count: 1.5, lines: [{ text: 'row', passcode: '' }] });
});

it('lays its edits, a cleared field too, over a record that loads later', () => {
  const record = { name: 'Old', city: 'Town', count: 1 };
  const first = open();
  first.load(record);
  first.fields.name.value.set('Typed');
  first.fields.city.value.set('');
  const form = open();
  form.load({ ...record, count: 2 });
  expect([form.changes(), form.values().count]).toEqual([{ name: 'Typed', city: '' }, 2]);
});

it('is kept through a failed save, and cleared by a reset or a save, even one that closes the form', async () => {
  const [form, dispose] = createRoot((dispose) => [open(), dispose] as const);
  expect([stored(), form.restored()]).toEqual([null, false]);
  form.fields.name.value.set('A');
  form.reset();
  expect(stored()).toBeNull();
  form.fields.name.value.set('B');
  await form.handleSubmit(() => Promise.reject(new Error('down')))();
  await form.submit(() => form.setErrors({ name: 'Taken' }));
  expect(stored()).toContain('"B"');
  await form.submit(dispose);
  expect(stored()).toBeNull();
});

it('keeps what was typed during a save', async () => {
  const form = open();
  form.fields.name.value.set('A');
  await form.submit(async () => form.fields.city.value.set('typed on'));
  expect(open().values().city).toBe('typed on');
});

it('uses a slow storage without erasing typing or writing out of order', async () => {
  open().fields.name.value.set('stored');
  open().fields.city.value.set('stored');
  let text = stored();
  const steps: (() => void)[] = [];
  const later = <T>(run: () => T) => new Promise<T>((resolve) => steps.push(() => resolve(run())));
  const storage = {
    getItem: () => later(() => text),
    setItem: (_: string, next: string) =>
      later(() => {
        text = next;
      }),
    removeItem: vi.fn(),
  };
  const form = open({ draft: { key: 'site', storage } });
  form.fields.name.value.set('typed first');
  steps.pop()!();
  await vi.waitUntil(form.restored);
  for (const count of [1, 2, 3]) form.fields.count.value.set(count);
  await vi.waitUntil(() => {
    steps.pop()?.();
    return text?.includes('"value":3');
  });
  expect([form.changes(), steps]).toEqual([{ name: 'typed first', city: 'stored', count: 3 }, []]);
});

it('reports a damaged draft and a full storage, and the form goes on', () => {
  const onError = vi.fn();
  const setItem = () => {
    throw new DOMException('', 'QuotaExceededError');
  };
  const form = open({
    draft: { key: 'site', onError, storage: { getItem: () => '{"form', setItem, removeItem() {} } },
  });
  form.fields.name.value.set('A');
  expect([form.values().name, onError.mock.calls.map(([error]) => error.code)]).toEqual([
    'A',
    ['forms/draft-not-read', 'forms/draft-not-saved'],
  ]);
});
