import { createFormFromSchema, getSchemaFields } from 'haversack/forms/zod';
import { describe, expect, it, vi } from 'vitest';
import * as z4 from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';

const create = (schema: unknown, options?: object): any => createFormFromSchema(schema as any, options);

async function outputOf(form: any) {
  const handler = vi.fn();
  await form.submit(handler);
  return handler.mock.calls[0]?.[0] ?? { errors: form.errors() };
}

describe.each<[string, any]>([
  ['Zod 4', z4],
  ['Zod 3', z3],
])('%s', (_name, z) => {
  it('starts, checks and submits each kind', async () => {
    const schema = z.object({
      email: z.string().email('Bad email'),
      site: z.string().url().or(z.literal('')),
      size: z.union([z.literal(1), z.literal(2)]),
      age: z.coerce.number().optional(),
      due: z.date(),
      note: z.string().nullable(),
      tier: z.enum(['a', 'b']).default('b'),
      code: z
        .string()
        .transform((text: string) => text.length)
        .pipe(z.number().min(1, 'Short')),
      photo: z.instanceof(File).optional(),
      agreed: z.boolean(),
      lines: z.array(z.object({ count: z.number().min(1, 'Too few') })).min(1, 'Add one'),
    });
    const form = create(schema);
    const { email, size, due, code, photo, lines } = form.fields;
    expect(await outputOf(form)).toEqual({
      errors: {
        email: ['Bad email'],
        size: [expect.any(String)],
        due: ['Required'],
        code: ['Short'],
        lines: ['Add one'],
      },
    });
    const file = new File([], 'a.jpg');
    for (const [field, value] of [
      [email, ' a@example.org '],
      [size, 2],
      [due, new Date(0)],
      [code, 'abc'],
      [photo, file],
    ])
      field.value.set(value);
    lines.push();
    expect(form.errors()).toEqual({ 'lines.0.count': ['Too few'] });
    lines.items()[0].fields.count.value.set(3);
    expect(await outputOf(form)).toStrictEqual({
      email: 'a@example.org',
      site: '',
      size: 2,
      due: new Date(0),
      note: null,
      tier: 'b',
      code: 3,
      photo: file,
      agreed: false,
      lines: [{ count: 3 }],
    });
    expect(
      getSchemaFields(schema)
        .map(({ type }) => type)
        .join(' '),
    ).toBe('string string enum number date string enum string file boolean array');
  });

  it('describes fields with their limits', () => {
    const schema = z.object({
      firstName: z.string().min(1),
      email: z.string().email(),
      age: z.number().min(18),
      bio: z.string().max(500).optional(),
    });
    expect(getSchemaFields(schema)).toStrictEqual([
      { key: 'firstName', label: 'First name', type: 'string', required: true, constraints: { min: 1 } },
      { key: 'email', label: 'Email', type: 'string', required: true, format: 'email' },
      { key: 'age', label: 'Age', type: 'number', required: true, constraints: { min: 18 } },
      { key: 'bio', label: 'Bio', type: 'string', required: false, constraints: { max: 500 } },
    ]);
  });

  it('runs refinements across fields and over time', async () => {
    const name = z.string().refine(async (text: string) => text !== 'taken', 'Taken');
    const form = create(
      z
        .object({ name, a: z.string(), b: z.string() })
        .refine(({ a, b }: any) => a === b, { path: ['b'], message: 'Differs' }),
    );
    form.fields.name.value.set('taken');
    form.fields.a.value.set('x');
    expect(await outputOf(form)).toEqual({ errors: { name: ['Taken'], b: ['Differs'] } });
    form.fields.name.value.set('free');
    form.fields.b.value.set('x');
    expect(await outputOf(form)).toEqual({ name: 'free', a: 'x', b: 'x' });
  });

  describe('a discriminated union', () => {
    const payment = z.discriminatedUnion('kind', [
      z.object({
        kind: z.literal('card'),
        holder: z.string().min(3, 'Full name'),
        number: z.string().min(4, 'Short'),
        ref: z.string(),
      }),
      z.object({ kind: z.literal('cash'), holder: z.string().min(1), ref: z.number() }),
    ]);

    it('checks and submits only the active branch, and keeps what was typed in the other', async () => {
      const form = create(z.object({ payment }));
      const { fields } = form.fields.payment;
      expect(await outputOf(form)).toEqual({ errors: { 'payment.kind': ['Required'] } });
      fields.kind.value.set('card');
      fields.holder.value.set('Al');
      fields.number.value.set('12');
      fields.ref.value.set('text');
      expect(form.errors()).toEqual({ 'payment.holder': ['Full name'], 'payment.number': ['Short'] });
      fields.kind.value.set('cash');
      expect([await outputOf(form), fields.number.errors()]).toEqual([
        { payment: { kind: 'cash', holder: 'Al', ref: 0 } },
        [],
      ]);
      fields.kind.value.set('card');
      expect(form.values()).toEqual({ payment: { kind: 'card', holder: 'Al', number: '12', ref: 'text' } });
      form.reset();
      expect([form.values(), fields.number.value()]).toEqual([{ payment: { kind: undefined } }, '']);
    });

    it('can be the whole form, loads a branch, and reports a switch in its changes', () => {
      const form = create(payment, { initial: { kind: 'cash', holder: 'A', ref: 7 } });
      expect([form.values(), form.dirty()]).toEqual([{ kind: 'cash', holder: 'A', ref: 7 }, false]);
      form.load({ kind: 'card', holder: 'Alex', number: '1234', ref: 'r' });
      expect([form.values().ref, form.dirty()]).toEqual(['r', false]);
      form.fields.kind.value.set('cash');
      expect(form.changes()).toStrictEqual({ kind: 'cash', number: undefined, ref: 7 });
    });
  });

  it('takes a schema that holds itself, through a list or directly', async () => {
    const node: any = z.object({
      name: z.string().min(1, 'Name it'),
      parts: z.array(z.lazy(() => node)),
      next: z.lazy(() => node).optional(),
    });
    const form = create(node, { initial: { name: 'a' } });
    expect(await outputOf(form)).toStrictEqual({ name: 'a', parts: [] });
    const inner = form.fields.parts.push({ name: 'b' }).fields.parts.push();
    form.fields.next.fields.next.fields.name.value.set('e');
    expect(form.errors()).toEqual({ 'parts.0.parts.0.name': ['Name it'], 'next.name': ['Name it'] });
    inner.fields.name.value.set('c');
    form.fields.next.fields.name.value.set('d');
    const tree = {
      name: 'a',
      parts: [{ name: 'b', parts: [{ name: 'c', parts: [] }] }],
      next: { name: 'd', parts: [], next: { name: 'e', parts: [] } },
    };
    expect(await outputOf(form)).toStrictEqual(tree);

    const loaded = create(node);
    loaded.load(tree);
    expect([await outputOf(loaded), loaded.dirty()]).toEqual([tree, false]);
    loaded.load({ name: 'alone', parts: [] });
    expect(await outputOf(loaded)).toStrictEqual({ name: 'alone', parts: [] });
    expect(getSchemaFields(node)[1]?.item).toMatchObject({ type: 'object', recursive: true });
  });

  it("never sends one branch's default or option for another, in any row", async () => {
    const link = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('http'), port: z.number().default(80), v: z.literal(1), tries: z.number() }),
      z.object({
        kind: z.literal('tls'),
        port: z.number().default(443),
        v: z.literal(2),
        tries: z.number().optional(),
      }),
    ]);
    const form = create(z.object({ links: z.array(link) }));
    for (const kind of ['http', 'tls']) form.fields.links.push().fields.kind.value.set(kind);
    expect(await outputOf(form)).toEqual({
      links: [
        { kind: 'http', port: 80, v: 1, tries: 0 },
        { kind: 'tls', port: 443, v: 2 },
      ],
    });
  });

  it('sends the choice of false in an optional union', async () => {
    const answer = z.discriminatedUnion('ok', [z.object({ ok: z.literal(true) }), z.object({ ok: z.literal(false) })]);
    const form = create(z.object({ answer: answer.optional() }));
    form.fields.answer.fields.ok.value.set(false);
    expect(await outputOf(form)).toEqual({ answer: { ok: false } });
  });

  it('sends a time with the precision that the schema asks for', async () => {
    const time = (precision: number) => z.string().time({ precision });
    const schema = z.object({ at: z.string().datetime({ precision: 0 }), from: time(0), to: time(3) });
    const form = create(schema, { initial: { at: '2025-12-31T10:30:00.000Z', from: '09:15', to: '09:15:20' } });
    expect(await outputOf(form)).toEqual({ at: '2025-12-31T10:30:00Z', from: '09:15:00', to: '09:15:20.000' });
  });

  it('shows a condition the field of the chosen branch', () => {
    const schema = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('text'), size: z.string() }),
      z.object({ kind: z.literal('count'), size: z.number(), why: z.string().optional() }),
    ]);
    const form = create(schema, { overrides: { why: { when: ({ size }: any) => size > 9 } } });
    form.load({ kind: 'count', size: 10, why: 'Rush' });
    expect(form.values()).toEqual({ kind: 'count', size: 10, why: 'Rush' });
  });

  it('calls a blank required, though it is coerced', () => {
    const form = create(z.object({ due: z.coerce.date(), count: z.coerce.number() }));
    form.fields.count.value.set(undefined);
    expect(form.errors()).toEqual({ due: ['Required'], count: ['Required'] });
  });

  it('never makes 0 or NaN of a blank number that is preprocessed', async () => {
    const count = z.preprocess((text: unknown) => (text === '' ? undefined : Number(text)), z.number().optional());
    expect(await outputOf(create(z.object({ count })))).toEqual({});
    const zero = z.preprocess(Number, z.number().nullable());
    expect(await outputOf(create(z.object({ zero })))).toEqual({ errors: { zero: ['Required'] } });
  });

  it('takes a union that holds itself', async () => {
    const rule: any = z.discriminatedUnion('op', [
      z.object({ op: z.literal('is'), value: z.string() }),
      z.object({ op: z.literal('not'), rule: z.lazy(() => rule) }),
    ]);
    const form = create(rule, { initial: { op: 'not' } });
    expect(await outputOf(form)).toEqual({ errors: { rule: ['Required'] } });
    form.fields.rule.fields.op.value.set('is');
    expect(await outputOf(form)).toEqual({ op: 'not', rule: { op: 'is', value: '' } });
  });

  it('names the field of a kind that it cannot draw, unless that has a widget', async () => {
    const schema = z.object({ extra: z.map(z.string(), z.number()) });
    expect(() => create(schema)).toThrow(/"extra".*"map"/);
    const extra = new Map([['a', 1]]);
    expect(await outputOf(create(schema, { initial: { extra }, overrides: { extra: { widget: 'hidden' } } }))).toEqual({
      extra,
    });
  });

  it('takes other words for its messages', () => {
    const messages = {
      required: 'Pflichtfeld',
      issue: ({ code }: any) => (code === 'too_small' ? 'Zu kurz' : undefined),
    };
    expect(create(z.object({ due: z.date(), name: z.string().min(2) }), { messages }).errors()).toEqual({
      due: ['Pflichtfeld'],
      name: ['Zu kurz'],
    });
  });
});

it('takes zod/mini', async () => {
  const schema = mini.object({
    name: mini
      .string()
      .check(
        mini.minLength(2, 'Short'),
        mini.refine(async (name) => name !== 'taken', 'Taken'),
      )
      .register(mini.globalRegistry, { title: 'Your name' }),
    email: mini.optional(mini.email()),
    count: mini._default(mini.number(), 5),
    photo: mini.optional(mini.file().check(mini.mime(['image/png']))),
  });
  const form = createFormFromSchema(schema);
  expect(form.errors()).toEqual({ name: ['Short'] });
  form.fields.name.value.set('taken');
  expect(await outputOf(form)).toEqual({ errors: { name: ['Taken'] } });
  form.fields.name.value.set('free');
  expect(await outputOf(form)).toStrictEqual({ name: 'free', count: 5 });
  expect(getSchemaFields(schema)).toMatchObject([
    { label: 'Your name', constraints: { min: 2 } },
    { format: 'email' },
    { required: false },
    { type: 'file', constraints: { accept: ['image/png'] } },
  ]);
});

it('leaves a field out while its condition is false, keeping what was typed', async () => {
  const schema = z4.object({ kind: z4.enum(['bird', 'other']), detail: z4.string().min(3, 'Say more').optional() });
  const form = createFormFromSchema(schema, {
    initial: { kind: 'other', detail: 'deer' },
    overrides: { detail: { when: ({ kind }) => kind === 'other' } },
  });
  form.fields.detail.value.set('x');
  expect(form.errors()).toEqual({ detail: ['Say more'] });
  form.fields.kind.value.set('bird');
  expect([await outputOf(form), form.changes()]).toStrictEqual([{ kind: 'bird' }, { kind: 'bird', detail: undefined }]);
  form.fields.kind.value.set('other');
  expect(form.changes()).toEqual({ detail: 'x' });
});

it('gives warnings that block nothing', async () => {
  const form = createFormFromSchema(z4.object({ height: z4.number() }), {
    overrides: { height: { warnings: [(height) => height! > 250 && 'Unusual'] } },
  });
  form.fields.height.value.set(300);
  expect([form.fields.height.warnings(), await outputOf(form)]).toEqual([['Unusual'], { height: 300 }]);
});

it('checks only the field that was edited, among 500', () => {
  const check = vi.fn(() => true);
  const form = create(
    z4.object(Object.fromEntries(Array.from({ length: 500 }, (_, at) => [`f${at}`, z4.string().refine(check)]))),
  );
  form.valid();
  check.mockClear();
  form.fields.f250.value.set('x');
  expect([form.valid(), form.dirty(), check.mock.calls.length]).toEqual([true, true, 1]);
});
