// What a form makes of a record that it was given.
import { signal } from 'haversack';
import { createFormFromSchema, getSchemaFields } from 'haversack/forms/zod';
import { describe, expect, it } from 'vitest';
import * as z4 from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';

const create = (schema: unknown, options?: object): any => createFormFromSchema(schema as any, options);

async function outputOf(form: any) {
  let output: unknown;
  await form.submit((values: unknown) => (output = values));
  return output ?? { errors: form.errors() };
}

describe.each<[string, any]>([
  ['Zod 4', z4],
  ['Zod 3', z3],
])('%s', (_, z) => {
  const notify = z.object({ email: z.boolean(), sms: z.boolean() });

  it('keeps an empty list and unticked boxes that are optional', async () => {
    const initial = { tags: [], notify: { email: false, sms: false } };
    const form = create(z.object({ tags: z.array(z.string()).optional(), notify: notify.optional() }), { initial });
    expect(await outputOf(form)).toEqual(initial);
    expect(form.record()).toBe(initial);
  });

  it.each(['strip', 'passthrough', 'strict'])(
    'keeps what a %s schema does not name in rows that are edited and moved',
    async (mode) => {
      const lines = [71, 72, 73].map((id) => ({ id, qty: 1, tax: `R${id}` }));
      const form = create(z.object({ lines: z.array(z.object({ qty: z.number() })[mode]()) }), { initial: { lines } });
      form.fields.lines.items()[0].fields.qty.value.set(5);
      form.fields.lines.move(0, 2);
      form.fields.lines.remove(0);
      form.fields.lines.push({ qty: 9 });
      const edited = [lines[2], { ...lines[0], qty: 5 }, { qty: 9 }];
      expect(await outputOf(form)).toEqual({
        lines: mode === 'passthrough' ? edited : edited.map(({ qty }: any) => ({ qty })),
      });
      expect(form.record()).toEqual({ lines: edited });
    },
  );

  it('follows a row by an id that the schema does not name, when fresh data has moved it', async () => {
    const schema = z.object({ lines: z.array(z.object({ qty: z.number() })) });
    const form = create(schema, { initial: { lines: [{ id: 71, qty: 1 }] } });
    form.fields.lines.items()[0].fields.qty.value.set(5);
    form.load({
      lines: [
        { id: 70, qty: 9 },
        { id: 71, qty: 1 },
      ],
    });
    await outputOf(form);
    expect(form.record().lines).toEqual([
      { id: 70, qty: 9 },
      { id: 71, qty: 5 },
    ]);
  });

  it('makes a whole record of a few starting values', async () => {
    const form = create(z.object({ id: z.string(), done: z.boolean() }), { initial: { id: 'a' } });
    await outputOf(form);
    expect(form.record()).toEqual({ id: 'a', done: false });
  });

  it('shows the defaults inside an absent object, and sends them once it is started', async () => {
    const inner = z.object({
      id: z.string().default(() => crypto.randomUUID()),
      name: z.string().min(1),
      on: z.boolean().default(true),
    });
    const form = create(z.object({ it: inner.optional() }));
    expect([await outputOf(form), form.values().it.on]).toEqual([{}, true]);
    form.fields.it.fields.name.value.set('A');
    expect(await outputOf(form)).toEqual({ it: { id: form.values().it.id, name: 'A', on: true } });
  });

  it('stays on the branch that is being edited when another is loaded', async () => {
    const schema = z.discriminatedUnion('t', [
      z.object({ t: z.literal('a'), x: z.string() }),
      z.object({ t: z.literal('b') }),
    ]);
    const [edited, idle] = [1, 2].map(() => create(schema, { initial: { t: 'a', x: '' } }));
    edited.fields.x.value.set('mine');
    for (const form of [edited, idle]) form.load({ t: 'b' });
    expect([await outputOf(edited), await outputOf(idle)]).toEqual([{ t: 'a', x: 'mine' }, { t: 'b' }]);
  });

  it('refuses what a catch would replace unseen', async () => {
    const form = create(z.object({ count: z.number().max(10).catch(7) }));
    form.fields.count.value.set(50);
    expect(await outputOf(form)).toEqual({ errors: { count: ['Must be at most 10'] } });
  });

  it('sends no default for what is blank or unticked', async () => {
    const schema = z.object({
      days: z.number().nullish().default(30),
      notify: notify.optional().default({ email: true, sms: true }),
      tags: z.array(z.string()).optional().default(['new']),
      note: z.string().optional().default('None'),
    });
    const form = create(schema, { initial: { days: null } });
    for (const box of Object.values<any>(form.fields.notify.fields)) box.value.set(false);
    form.fields.tags.remove(0);
    form.fields.note.value.set('');
    expect(await outputOf(form)).toEqual({ days: null, notify: { email: false, sms: false }, tags: [], note: '' });
  });

  it('shows the default in a blank that can stand for nothing else', async () => {
    const form = create(z.object({ days: z.number().default(30) }), { initial: { days: 5 } });
    form.fields.days.value.set(undefined);
    expect([await outputOf(form), form.values()]).toEqual([{ days: 30 }, { days: 30 }]);
  });

  it('removes an optional object whose text is cleared, unless more is in it', async () => {
    const schema = z.object({ address: z.object({ city: z.string() }).optional() });
    for (const [address, left] of [
      [{ city: 'Oslo' }, undefined],
      [
        { city: 'Oslo', id: 4 },
        { city: '', id: 4 },
      ],
    ]) {
      const form = create(schema, { initial: { address } });
      form.fields.address.fields.city.value.set('');
      await outputOf(form);
      expect(form.record().address).toEqual(left);
    }
  });

  it("clears a hidden field only for the person's own edit", async () => {
    const isManager = signal(true);
    const schema = z.object({
      name: z.string(),
      salary: z.number().nullable(),
      away: z.boolean(),
      back: z.string().optional(),
    });
    const overrides = { salary: { when: isManager }, back: { when: ({ away }: any) => away } };
    const form = create(schema, { initial: { name: 'A', salary: 50, away: true, back: 'May' }, overrides });
    form.fields.salary.value.set(60);
    isManager.set(false);
    form.fields.away.value.set(false);
    const expected = { name: 'A', salary: 50, away: false };
    expect([await outputOf(form), form.record()]).toStrictEqual([expected, expected]);
  });

  it('hides what follows from a hidden answer', async () => {
    const schema = z.object({ one: z.boolean(), two: z.boolean().optional(), three: z.string().optional() });
    const overrides = { two: { when: ({ one }: any) => one }, three: { when: ({ two }: any) => two } };
    const form = create(schema, { initial: { one: true, two: true, three: 'Yes' }, overrides });
    form.fields.one.value.set(false);
    expect([await outputOf(form), form.record()]).toStrictEqual([{ one: false }, { one: false }]);
  });

  it('gives a field that a record omits its default, and not what the last record had', () => {
    const form = create(z.object({ name: z.string(), days: z.number().default(30) }), {
      initial: { name: 'A', days: 5 },
    });
    form.reset();
    form.load({ name: 'B' });
    expect(form.values()).toEqual({ name: 'B', days: 30 });
  });

  it('carries nothing over to a record with another id', async () => {
    const pay = z.discriminatedUnion('by', [
      z.object({ by: z.literal('card'), last: z.string() }),
      z.object({ by: z.literal('cash') }),
    ]);
    const schema = z.object({ n: z.string(), salary: z.number(), boss: z.object({ n: z.string() }), pay });
    const initial = { id: 1, n: 'Ann', salary: 9, ssn: 'x', boss: { n: 'Cy', id: 5 }, pay: { by: 'card', last: '42' } };
    const form = create(schema, { initial });
    form.reset();
    form.load({ id: 2, n: 'Bob', pay: { by: 'cash' } });
    expect(await outputOf(form)).toEqual({ errors: { salary: ['Required'] } });
    form.fields.salary.value.set(3);
    form.fields.pay.fields.by.value.set('card');
    await outputOf(form);
    expect(form.record()).toEqual({ id: 2, n: 'Bob', salary: 3, boss: { n: '' }, pay: { by: 'card', last: '' } });
  });

  it('carries no unnamed key past a reset, where records have no id', async () => {
    const form = create(z.object({ n: z.string(), salary: z.number() }), {
      initial: { n: 'Ann', salary: 9, ssn: 'x' },
    });
    form.reset();
    form.load({ n: 'Bob' });
    await outputOf(form);
    expect(form.record()).toEqual(form.values());
  });

  it.each([undefined, { n: 'A' }])(
    'sends an optional object whose defaults the person has chosen, over %j',
    async (initial) => {
      const ship = z.object({ method: z.enum(['post', 'air']).default('post'), insured: z.boolean().default(true) });
      const form = create(z.object({ n: z.string(), ship: ship.optional() }), { initial });
      for (const method of ['air', 'post']) form.fields.ship.fields.method.value.set(method);
      const chosen = { method: 'post', insured: true };
      expect([(await outputOf(form)).ship, form.record().ship, form.changes()]).toEqual([
        chosen,
        chosen,
        { ship: chosen },
      ]);
      form.reset();
      expect([(await outputOf(form)).ship, form.dirty()]).toEqual([undefined, false]);
    },
  );

  it('stores each computed value that it shows, once anything is edited', async () => {
    const schema = z.object({ l: z.array(z.object({ q: z.number(), sum: z.number() })) });
    const initial = {
      l: [
        { q: 1, sum: 7 },
        { q: 2, sum: 15, id: 4 },
      ],
    };
    const form = create(schema, {
      initial,
      overrides: { l: { item: { fields: { sum: { compute: ({ q }: any) => q * 10 } } } } },
    });
    await outputOf(form);
    expect(form.record()).toBe(initial);
    form.fields.l.items()[0].fields.q.value.set(3);
    await outputOf(form);
    expect(form.record().l).toEqual([
      { q: 3, sum: 30 },
      { q: 2, sum: 20, id: 4 },
    ]);
  });

  it('sends an unticked box of a new record as false, and keeps a null that was loaded', async () => {
    const schema = z.object({ on: z.boolean().nullable() });
    expect([await outputOf(create(schema)), await outputOf(create(schema, { initial: { on: null } }))]).toEqual([
      { on: false },
      { on: null },
    ]);
  });

  it('keeps the rest of a record when a part of it is loaded', async () => {
    const schema = z.object({ name: z.string(), lines: z.array(z.object({ qty: z.number() })) });
    const form = create(schema, { initial: { id: 1, name: 'A', lines: [{ qty: 1, id: 7 }] } });
    form.load({ name: 'B' });
    form.fields.lines.items()[0].fields.qty.value.set(2);
    await outputOf(form);
    expect(form.record()).toEqual({ id: 1, name: 'B', lines: [{ qty: 2, id: 7 }] });
  });

  it.each(['old ', 'new '])('is clean as soon as the handler loads what the schema made of "%s"', async (typed) => {
    const schema = z.object({ name: z.string().trim(), tags: z.array(z.string().trim()) });
    const form = create(schema, { initial: { name: 'old', tags: [] } });
    form.fields.name.value.set(typed);
    form.fields.tags.push(' a');
    const dirty: boolean[] = [];
    await form.submit((saved: unknown) => {
      form.load(saved);
      dirty.push(form.dirty());
    });
    expect([...dirty, form.dirty(), form.values()]).toEqual([false, false, { name: typed.trim(), tags: ['a'] }]);
  });

  it.each([
    ['before', 'new'],
    ['after', 'new'],
    ['before', 'new '],
    ['after', 'new '],
  ])(
    'keeps the edits of a failed save whose optimistic record is rolled back %s it ends: "%s"',
    async (when, typed) => {
      const initial = { name: 'old', tags: ['a'] };
      const form = create(z.object({ name: z.string().trim(), tags: z.array(z.string()) }), { initial });
      form.fields.name.value.set(typed);
      form.fields.tags.push('b');
      const saving = form.submit(async (saved: unknown) => {
        form.load(saved);
        if (when === 'before') form.load(initial);
        throw new Error('Offline');
      });
      await expect(saving).rejects.toThrow('Offline');
      if (when === 'after') form.load(initial);
      expect([form.values(), form.dirty()]).toEqual([{ name: 'new', tags: ['a', 'b'] }, true]);
    },
  );

  it("drops a branch's fields when another is chosen, and keeps the keys that none names", async () => {
    const pay = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('card'), number: z.string() }),
      z.object({ kind: z.literal('cash'), till: z.number().default(1) }),
    ]);
    const form = create(z.object({ pay }), { initial: { pay: { kind: 'card', number: '42', id: 9 } } });
    form.fields.pay.fields.kind.value.set('cash');
    await outputOf(form);
    expect(form.record()).toStrictEqual({ pay: { kind: 'cash', till: 1, id: 9 } });
  });
});

it('encodes what it loads, and keeps what a codec cannot give back', async () => {
  const z = z4;
  const cents = z.codec(z.number(), z.int(), {
    decode: (units) => Math.round(units * 100),
    encode: (all) => all / 100,
  });
  const day = z.codec(z.iso.date(), z.date(), {
    decode: (text) => new Date(text),
    encode: (date) => date.toJSON().slice(0, 10),
  });
  const schema = z.object({ price: cents, lines: z.array(z.object({ net: cents.optional() })), day });
  const stamp = new Date('2025-03-05T10:00Z');
  const form = create(schema, { initial: { price: 100, lines: [{ net: 1999 }], day: stamp } });
  expect(form.values()).toEqual({ price: 1, lines: [{ net: 19.99 }], day: '2025-03-05' });
  form.fields.price.value.set(12.5);
  await outputOf(form);
  expect(form.record()).toEqual({ price: 1250, lines: [{ net: 1999 }], day: stamp });
  form.load(await outputOf(form));
  expect([(await outputOf(form)).price, form.dirty()]).toEqual([1250, false]);
  expect(create(schema, { initial: { day: '2025-01-01' } }).values().day).toBe('2025-01-01');
});

it.each<[string, any]>([
  [
    'Zod 4',
    z4.object({
      name: z4.string(),
      no: z4.int(),
      code: z4.string().min(3),
      rows: z4.array(z4.object({ at: z4.date() })),
    }),
  ],
  [
    'Zod 3',
    z3.object({
      name: z3.string(),
      no: z3.number(),
      code: z3.string().min(3),
      rows: z3.array(z3.object({ at: z3.date() })),
    }),
  ],
  [
    'zod/mini',
    mini.object({
      name: mini.string(),
      no: mini.int(),
      code: mini.string(),
      rows: mini.array(mini.object({ at: mini.date() })),
    }),
  ],
])('with %s, a new record may lack its read-only fields', async (_, schema) => {
  const readOnly = { readOnly: true };
  const form = create(schema, {
    overrides: { no: readOnly, code: readOnly, rows: { item: { fields: { at: readOnly } } } },
  });
  form.fields.rows.push();
  expect(await outputOf(form)).toEqual({ name: '', rows: [{}] });
  const record = { name: 'A', no: 7, code: 'abc', rows: [{ at: new Date(0) }] };
  form.reset();
  form.load(record);
  expect(await outputOf(form)).toEqual(record);
});

it('masks passwords, and nothing else that has the word', () => {
  const secrets =
    'password newPassword password_confirmation password2 confirmPassword userpassword passCode pin_passcode passphrase passwordHash PASSWD';
  const others = 'passwordChangedAt bypassCode passwordHint password_expires compassCode passenger passwordless';
  const masked = (names: string) =>
    getSchemaFields(z4.object(Object.fromEntries(names.split(' ').map((name) => [name, z4.string()]))))
      .filter(({ widget }) => widget === 'password')
      .map(({ key }) => key)
      .join(' ');
  expect([masked(secrets), masked(others)]).toEqual([secrets, '']);
});
