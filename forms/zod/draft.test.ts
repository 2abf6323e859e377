// @vitest-environment happy-dom
import 'fake-indexeddb/auto';
import { Blob as NodeBlob } from 'node:buffer';
import { createRoot } from 'haversack';
import { createDraftDatabase, createFormFromSchema } from 'haversack/forms/zod';
import { beforeEach, describe, expect, it, vi } from 'vitest';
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

describe('rows', () => {
  const Sheet = z.object({
    rows: z.array(
      z.object({
        id: z.string(),
        text: z.string(),
        note: z.string(),
        passcode: z.string(),
        tags: z.array(z.string()),
      }),
    ),
  });
  const row = (id: string, rest = {}) => ({ id, text: id, note: 'old', passcode: 'secret', tags: ['x'], ...rest });
  const sheet = (initial?: z.input<typeof Sheet>) => createFormFromSchema(Sheet, { draft: 'site', initial });

  it.each(['initial', 'load', 'load after another crash'])('take only their edits to a record from %s', (how) => {
    const first = sheet({ rows: [row('a'), row('b')] });
    const [a, b] = first.fields.rows.items();
    a!.fields.text.value.set('');
    b!.fields.tags.remove(0);
    expect(stored()).not.toContain('secret');
    const record = { rows: [row('new'), row('a', { note: 'newer' }), row('b')] };
    if (how === 'load after another crash') sheet();
    const form = sheet(how === 'initial' ? record : undefined);
    if (how !== 'initial') form.load(record);
    expect(form.values().rows).toEqual([row('new'), row('a', { text: '', note: 'newer' }), row('b', { tags: [] })]);
    form.reset();
    expect([form.values(), stored()]).toEqual([record, null]);
  });

  it('keep their arrangement, and what is typed before the record comes', () => {
    const record = { rows: [row('a'), row('b'), row('c')] };
    const { rows } = sheet(record).fields;
    rows.remove(0);
    rows.move(1, 0);
    rows.push({ text: 'added' });
    const form = sheet();
    const [c] = form.fields.rows.items();
    c!.fields.note.value.set('typed');
    form.load(record);
    const added = { id: '', text: 'added', note: '', passcode: '', tags: [] };
    expect(form.values().rows).toEqual([row('c', { note: 'typed' }), row('b'), added]);
    expect(form.fields.rows.items()[0]).toBe(c);
  });

  it('stay removed when all of them were', () => {
    sheet({ rows: [row('a')] }).fields.rows.remove(0);
    const form = sheet();
    form.load({ rows: [row('a')] });
    expect(form.changes()).toEqual({ rows: [] });
  });
});

it('keeps a cleared field through typing that comes before the record', () => {
  open({ initial: { city: 'Town' } }).fields.city.value.set('');
  open().fields.name.value.set('Typed');
  const form = open();
  form.load({ city: 'Town' });
  expect(form.changes()).toEqual({ name: 'Typed', city: '' });
});

it('keeps the old value when it is typed back after a save', async () => {
  const form = open({ initial: { name: 'Old' } });
  form.fields.name.value.set('New');
  await form.submit(() => {});
  expect(stored()).toBeNull();
  form.fields.name.value.set('Old');
  expect(open({ initial: { name: 'New' } }).values().name).toBe('Old');
});

it('keeps a second entry that is the same as the one saved before', async () => {
  const form = open();
  form.fields.name.value.set('A');
  await form.submit(() => form.reset());
  expect(stored()).toBeNull();
  form.fields.name.value.set('A');
  expect(open().values().name).toBe('A');
});

it('is cleared by a save that loads its answer', async () => {
  const form = open();
  form.fields.name.value.set('a');
  await form.submit(async (site) => form.load({ ...site, name: 'A' }));
  expect([form.values().name, form.dirty(), stored()]).toEqual(['A', false, null]);
});

it('drops a draft that arrives after the form was saved', async () => {
  open().fields.city.value.set('stale');
  let arrive!: (text: string | null) => void;
  const getItem = () =>
    new Promise<string | null>((resolve) => {
      arrive = resolve;
    });
  const storage = { getItem, setItem: vi.fn(), removeItem: vi.fn() };
  const form = open({ draft: { key: 'site', storage } });
  await form.submit(() => {});
  arrive(stored());
  await vi.waitUntil(() => storage.removeItem.mock.calls.length);
  expect(form.values().city).toBe('');
});

it('leaves out a password in a list, in a number or under a widget of its own', () => {
  const { fields } = createFormFromSchema(
    z.object({ passwords: z.array(z.string()), passcode: z.number(), password: z.string().meta({ widget: 'meter' }) }),
    { draft: 'site' },
  );
  fields.passwords.push('secret');
  fields.passcode.value.set(9876);
  fields.password.value.set('secret');
  expect(stored()).not.toMatch(/secret|9876/);
});

it('keeps files in a draft database, each once, and drops those that have gone', async () => {
  // The fake database clones with Node's own structuredClone, which knows only Node's Blob.
  vi.stubGlobal('Blob', NodeBlob);
  const Visit = z.object({ note: z.string(), photos: z.array(z.instanceof(NodeBlob).meta({ widget: 'photo' })) });
  const storage = createDraftDatabase();
  const reopen = () => createFormFromSchema(Visit, { draft: { key: 'visit', storage } });
  const storedIds = async () => JSON.parse((await storage.getItem('haversack:draft:visit')) ?? '{}').files;
  const first = reopen();
  for (const text of ['a', 'b']) first.fields.photos.push(new NodeBlob([text]) as any);
  await expect.poll(storedIds).toHaveLength(2);
  const [gone, kept] = await storedIds();
  first.fields.photos.remove(0);
  await expect.poll(storedIds).toEqual([kept]);
  expect(await storage.getFile!('haversack:draft:visit', gone)).toBeUndefined();

  const second = reopen();
  await expect.poll(second.restored).toBe(true);
  expect(await (second.values().photos[0] as any).text()).toBe('b');
  type(second.fields.note, 'typed');
  await expect.poll(() => storage.getItem('haversack:draft:visit')).toContain('typed');
  expect(await storedIds()).toEqual([kept]);
  vi.unstubAllGlobals();
});

it('leaves a draft of a newer format alone, and keeps its own beside it', () => {
  const newer = '{"format":2,"edits":"later"}';
  localStorage.setItem('haversack:draft:site', newer);
  const onError = vi.fn();
  const draft = { key: 'site', onError };
  open({ draft }).fields.name.value.set('A');
  expect(onError.mock.calls.map(([error]) => error.code)).toEqual(['forms/draft-not-read']);
  const again = open({ draft });
  expect(again.values().name).toBe('A');
  again.reset();
  expect([localStorage.length, localStorage.getItem('haversack:draft:site')]).toEqual([1, newer]);
});
