// @vitest-environment happy-dom
import { signal } from 'haversack';
import type { Widget } from 'haversack/forms/zod';
import { afterEach, describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { draw, enter, settle } from '../testing/draw';

afterEach(() => vi.unstubAllEnvs());

describe('a list as one widget', () => {
  const sizes = z.array(z.literal([1, 2, 3])).min(1);

  it('is boxes, of which unticking and ticking again is no change', async () => {
    const page = draw(z.object({ sizes: sizes.meta({ widget: 'checkboxes' }) }), { initial: { sizes: [3, 1] } });
    page.tick('sizes', '3', false);
    page.tick('sizes', '1', false);
    expect(await page.submit()).toEqual({ errors: { sizes: ['Add at least 1 item'] } });
    page.tick('sizes', '1');
    page.tick('sizes', '3');
    expect(page.form.dirty()).toBe(false);
    page.tick('sizes', '2');
    expect(await page.submit()).toEqual({ sizes: [3, 1, 2] });
  });

  it('is a select', async () => {
    const page = draw(z.object({ sizes: sizes.meta({ widget: 'multiselect' }) }), { initial: { sizes: [3] } });
    page.all('option')[0].selected = true;
    page.control('sizes').dispatchEvent(new Event('change'));
    expect(await page.submit()).toEqual({ sizes: [3, 1] });
  });

  it('is tags, of which the one that is being typed is sent too', async () => {
    const page = draw(z.object({ tags: z.array(z.string().max(4)).meta({ widget: 'tags' }) }), {
      initial: { tags: ['old'] },
    });
    const [box] = page.all('input');
    enter(box, 'a, old, b');
    expect([await page.submit(), box.value]).toEqual([{ tags: ['old', 'a', 'b'] }, 'b']);
    page.press('Remove: old');
    enter(box, 'too long');
    await page.submit();
    expect(page.texts('.hv-error')).toEqual(['Use at most 4 characters']);
    page.form.reset();
    expect([page.texts('.hv-tags li'), box.value]).toEqual([['old×'], '']);
  });

  it("is the app's own, as an object is, and keeps what its rows do not name", async () => {
    const Reverse: Widget = ({ field }) => (
      <button type="button" onClick={() => field.value.update((rows: any) => rows.toReversed())}>
        Reverse
      </button>
    );
    const Origin: Widget = ({ field }) => (
      <button type="button" onClick={() => field.value.set({ x: 0 })}>
        Origin
      </button>
    );
    const schema = z.object({
      rows: z.array(z.looseObject({ n: z.number() })),
      at: z.object({ x: z.number(), y: z.number() }),
    });
    const initial = {
      rows: [
        { n: 1, id: 'a' },
        { n: 2, id: 'b' },
      ],
      at: { x: 4, y: 5 },
    };
    const page = draw(
      schema,
      { initial, overrides: { rows: { widget: 'reverse' }, at: { widget: 'origin' } } },
      { widgets: { reverse: Reverse, origin: Origin } },
    );
    page.press('Reverse');
    page.press('Origin');
    expect(await page.submit()).toEqual({ rows: initial.rows.toReversed(), at: { x: 0, y: 5 } });
  });
});

it('shows money with its decimals, and a fraction as a percentage', async () => {
  const schema = z.object({
    price: z.number().meta({ currency: 'EUR' }),
    share: z.number().max(1).meta({ widget: 'percent' }),
    vat: z.number().meta({ widget: 'percent' }),
  });
  const page = draw(schema, { locale: 'de', initial: { price: 12.5, share: 0.07, vat: 19 } });
  expect([page.all('input').map(({ value }) => value), page.texts('.hv-amount span')]).toEqual([
    ['12,50', '7', '19'],
    ['EUR', '%', '%'],
  ]);
  page.type('price', '1.234,5 €');
  page.type('share', '140');
  expect(await page.submit()).toEqual({ errors: { share: ['Must be at most 100'] } });
  page.type('share', '14,3 %');
  expect(await page.submit()).toEqual({ price: 1234.5, share: 0.143, vat: 19 });
});

describe('in Los Angeles', () => {
  const at = (schema: z.ZodType, value: unknown) => {
    vi.stubEnv('TZ', 'America/Los_Angeles');
    return draw(z.object({ at: schema }), { initial: { at: value } });
  };

  it.each([
    [z.date(), '2025-03-05T02:30Z', '2025-03-04', '2025-03-20', '2025-03-21T01:30Z'],
    [z.date(), '2025-03-05T00:00Z', '2025-03-05', '2025-03-20', '2025-03-20T00:00Z'],
    [z.date().meta({ means: 'day' }), '2025-03-05T00:00Z', '2025-03-05', '2025-03-20', '2025-03-20T00:00Z'],
    [
      z.date().meta({ means: 'instant' }),
      '2025-03-05T00:00Z',
      '2025-03-04T16:00',
      '2025-03-04T17:15',
      '2025-03-05T01:15Z',
    ],
    [
      z.date().meta({ widget: 'datetime' }),
      '2025-11-02T09:10Z',
      '2025-11-02T01:10',
      '2025-11-02T01:45',
      '2025-11-02T09:45Z',
    ],
    [
      z.date().meta({ widget: 'datetime' }),
      '2025-11-02T08:10Z',
      '2025-11-02T01:10',
      '2025-11-02T01:45',
      '2025-11-02T08:45Z',
    ],
  ])('a date is shown and changed (%#)', async (schema, loaded, shown, typed, sent) => {
    const page = at(schema, new Date(loaded));
    expect(page.control('at').value).toBe(shown);
    page.type('at', '');
    page.type('at', typed);
    expect(await page.submit()).toEqual({ at: new Date(sent) });
  });

  it('a time that the clocks skip is shown as it is sent', async () => {
    const page = at(z.iso.datetime(), '2025-03-09T09:00:00Z');
    page.type('at', '2025-03-09T02:30');
    expect([await page.submit(), page.control('at').value]).toEqual([
      { at: '2025-03-09T10:30:00.000Z' },
      '2025-03-09T03:30',
    ]);
  });
});

it('gives text with several lines a textarea, and keeps the kind of its line breaks', async () => {
  const page = draw(z.object({ note: z.string() }), { initial: { note: 'one\r\ntwo' } });
  page.type('note', 'one\ntwo!\nthree');
  expect([page.control('note').localName, await page.submit()]).toEqual(['textarea', { note: 'one\r\ntwo!\r\nthree' }]);
});

describe('options that are given at run time', () => {
  const CITIES: any = { no: ['Oslo', { value: 'BGO', label: 'Bergen' }], se: ['Lund'] };
  const schema = z.object({ country: z.enum(['no', 'se']), city: z.string(), note: z.string() });

  it('follow another field, and refuse a choice that has gone with it', async () => {
    const overrides = { city: { options: async ({ country }: any) => CITIES[country] } };
    const page = draw(schema, { initial: { country: 'no', city: 'BGO', note: '' }, overrides });
    expect([page.texts('[role=status]'), page.control('city').value]).toEqual([['Loading…'], 'BGO']);
    await settle();
    expect(page.texts('[name=city] option')).toEqual(['Choose…', 'Oslo', 'Bergen']);
    page.type('country', 'se');
    expect([await page.submit(), page.control('city').value]).toEqual([
      { errors: { city: ['Choose one of the options'] } },
      'BGO',
    ]);
    page.type('city', 'Lund');
    expect([(await page.submit()).city, page.texts('[name=city] option')]).toEqual(['Lund', ['Choose…', 'Lund']]);
  });

  it("keep a record's withdrawn option, and can be asked for again", async () => {
    const isUp = signal(false);
    const options = async () => (isUp.peek() ? ['Oslo'] : Promise.reject(new Error('Down')));
    const page = draw(schema, {
      initial: { country: 'no', city: 'Kristiania', note: '' },
      overrides: { city: { options } },
    });
    await settle();
    isUp.set(true);
    page.press('Try again');
    page.type('note', 'Seen');
    expect([(await page.submit()).city, page.texts('[name=city] option')]).toEqual([
      'Kristiania',
      ['Choose…', 'Oslo', 'Kristiania'],
    ]);
  });
});

it('computes a field, which is read-only and no edit by itself', async () => {
  const schema = z.object({ qty: z.number(), price: z.number(), total: z.number() });
  const overrides = { total: { compute: ({ qty = 0, price = 0 }) => qty * price } };
  const page = draw(schema, { initial: { qty: 2, price: 19.9, total: 1 }, overrides });
  expect([page.control('total').readOnly, page.form.dirty()]).toEqual([true, false]);
  page.type('qty', '3');
  await page.submit();
  expect([page.control('total').value, page.form.record()]).toEqual(['59.7', { qty: 3, price: 19.9, total: 59.7 }]);
});

it('requires a field only while it is shown, and an answer to a question', async () => {
  const schema = z.object({
    closed: z.boolean().meta({ widget: 'yes-no' }),
    reason: z.string().optional(),
    size: z.number(),
  });
  const page = draw(schema, {
    start: 'blank',
    overrides: { reason: { required: true, when: ({ closed }: any) => closed } },
  });
  expect(await page.submit()).toEqual({ errors: { closed: ['Required'], size: ['Required'] } });
  page.type('size', '0');
  page.tick('closed', 'true');
  expect(await page.submit()).toEqual({ errors: { reason: ['Required'] } });
  page.tick('closed', 'false');
  expect(await page.submit()).toEqual({ closed: false, size: 0 });
});

describe.each<[string, any]>([
  ['Zod 4', z],
  ['Zod 3', z3],
])('with %s', (_, z) => {
  const steps = [
    { title: 'When', fields: ['from', 'to'] },
    { title: 'Who', fields: ['kind'] },
  ];
  const trip = z.object({ from: z.number(), to: z.number(), kind: z.enum(['a', 'b']) });

  it.each([[['to']], [[]]])('Next stops at a rule between its own fields, with the path %j', async (path) => {
    const schema = trip
      .refine(({ from, to }: any) => from <= to, { path, message: 'Too early' })
      .refine(({ kind }: any) => kind === 'a', 'Later');
    const page = draw(schema, { initial: { from: 5, to: 1 } }, { steps });
    await page.submit();
    expect([page.texts('.hv-step'), page.texts('.hv-summary li')]).toEqual([
      ['Step 1 of 2: When'],
      [expect.stringMatching(/Too early$/)],
    ]);
    page.type('from', '0');
    await page.submit();
    expect(page.texts('.hv-step, .hv-summary li')).toEqual(['Step 2 of 2: Who']);
  });

  it('Next stops at what a rule has found before it reads a later field', async () => {
    const schema = trip.superRefine((value: any, context: any) => {
      if (value.from > value.to) context.addIssue({ code: 'custom', path: ['to'], message: 'Too early' });
      if (value.kind !== 'a') context.addIssue({ code: 'custom', path: ['kind'], message: 'Later' });
    });
    const page = draw(schema, { initial: { from: 5, to: 1 } }, { steps });
    await page.submit();
    expect(page.texts('.hv-step, .hv-summary li').sort()).toEqual(['Step 1 of 2: When', 'To: Too early']);
    page.type('from', '0');
    await page.submit();
    expect(page.texts('.hv-step, .hv-summary li')).toEqual(['Step 2 of 2: Who']);
  });

  it('says what is wrong in plain words, which can be replaced', () => {
    const fields = {
      agreed: [z.literal(true), false, 'Tick this box to go on'],
      name: [z.string().min(1), '', 'Required'],
      code: [z.string().min(3), 'a', 'Use at least 3 characters'],
      mail: [z.string().email(), 'a', 'Enter an email address, such as name@example.org'],
      zip: [z.string().regex(/^\d+$/), 'a', 'Not in the expected format'],
      count: [z.number().int(), 1.5, 'Enter a whole number'],
      size: [z.number().positive(), 0, 'Must be more than 0'],
      step: [z.number().multipleOf(5), 1, 'Must be a multiple of 5'],
      kind: [z.enum(['a', 'b']), 'c', 'Choose one of the options'],
      due: [z.date().min(new Date('2025-03-05')), new Date(0), 'Must be Mar 5, 2025 or later'],
      pin: [z.string().length(4), 'a', 'Use exactly 4 characters'],
      own: [z.string().min(3, 'Too short for us'), 'a', 'Too short for us'],
      most: [z.number().max(1), 2, 'Höchstens 1'],
    };
    const column = (at: number) =>
      Object.fromEntries(Object.entries(fields).map(([key, row]) => [key, at === 2 ? [row[at]] : row[at]]));
    const messages = { tooBig: ({ limit }: any) => `Höchstens ${limit}` };
    expect(draw(z.object(column(0)), { initial: column(1), locale: 'en', messages }).form.errors()).toEqual(column(2));
  });
});

it('keeps the step in a draft, and forgets it at a reset', async () => {
  const show = () =>
    draw(
      z.object({ a: z.string(), b: z.string() }),
      { draft: 'steps' },
      {
        steps: [
          { title: 'A', fields: ['a'] },
          { title: 'B', fields: ['b'] },
        ],
      },
    );
  const first = show();
  first.type('a', 'typed');
  await first.submit();
  const second = show();
  expect(second.texts('.hv-step')).toEqual(['Step 2 of 2: B']);
  second.form.reset();
  expect([second.texts('.hv-step'), localStorage.length]).toEqual([['Step 1 of 2: A'], 0]);
});

it('lays fields out in sections and side by side, and leaves out a section with nothing to show', () => {
  const schema = z.object({ a: z.string(), b: z.string(), c: z.string().optional(), d: z.boolean() });
  const layout = [
    { title: 'Name', fields: [['b', 'a']] },
    { title: 'More', fields: ['c'] },
  ];
  const page = draw(schema, { overrides: { c: { when: ({ d }: any) => d } } }, { layout });
  expect(page.texts('legend, label')).toEqual(['Name', 'B', 'A', 'D']);
  page.type('d', true);
  expect([page.texts('legend, label'), page.texts('.hv-columns label')]).toEqual([
    ['Name', 'B', 'A', 'More', 'C', 'D'],
    ['B', 'A'],
  ]);
  expect(() => draw(schema, {}, { layout: [['a', 'x']] })).toThrow('The layout names "x"');
});
