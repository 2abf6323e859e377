// @vitest-environment happy-dom
// Every kind draws without a widget of the app's.
import { describe, expect, it } from 'vitest';
import * as z4 from 'zod';
import * as z3 from 'zod/v3';
import { draw, enter } from '../testing/draw';

describe.each<[string, any]>([
  ['Zod 4', z4],
  ['Zod 3', z3],
])('%s', (_, z) => {
  const one = (schema: unknown, value?: unknown) =>
    draw(z.object({ it: schema }), value === undefined ? {} : { initial: { it: value } });

  it('a record is rows of a name and a value, of which no two have one name', async () => {
    const page = one(z.record(z.string(), z.number().min(0)), { b: 1, a: 2 });
    page.type('it.1.value', '5');
    page.press('Add to It');
    page.type('it.2.key', 'b');
    page.type('it.2.value', '-1');
    expect(await page.submit()).toEqual({ errors: { it: ['This is in the list already'] } });
    page.type('it.2.key', 'c');
    await page.submit();
    expect(page.texts('.hv-error')).toEqual(['Must be at least 0']);
    page.type('it.2.value', '3');
    expect(Object.entries((await page.submit()).it)).toEqual([
      ['b', 1],
      ['a', 5],
      ['c', 3],
    ]);
    page.form.reset();
    expect([page.all('input').map(({ value }) => value), page.form.dirty()]).toEqual([['b', '1', 'a', '2'], false]);
  });

  it('a tuple has a field for each place, and rows for the rest', async () => {
    const page = one(z.tuple([z.number(), z.string()]).rest(z.boolean()), [1, 'a', true]);
    page.type('it.0', 'x');
    expect((await page.submit()).errors.it).toEqual([expect.stringContaining('Enter a number')]);
    page.type('it.0', '2');
    page.type('it.rest.0', false);
    expect(await page.submit()).toEqual({ it: [2, 'a', false] });
  });

  it('a set is boxes, tags or rows, by what it holds', async () => {
    const page = draw(
      z.object({ a: z.set(z.enum(['x', 'y'])).optional(), b: z.set(z.string()), c: z.set(z.number()) }),
    );
    expect(await page.submit()).toEqual({ b: new Set(), c: new Set() });
    page.tick('a', 'y');
    enter(page.all('.hv-tags input')[0], 'red');
    page.press('Add to C');
    page.type('c.0', '4');
    expect(await page.submit()).toEqual({ a: new Set(['y']), b: new Set(['red']), c: new Set([4]) });
  });

  it('a bigint keeps all its digits', async () => {
    const page = one(z.bigint(), 1n);
    page.type('it', '1.5');
    expect(await page.submit()).toEqual({ errors: { it: ['Enter a whole number'] } });
    page.type('it', '9007199254740993');
    expect(await page.submit()).toEqual({ it: 9007199254740993n });
  });

  it('free JSON is checked as it is typed', async () => {
    const page = one(z.unknown(), { on: false });
    expect(JSON.parse(page.control('it').value)).toEqual({ on: false });
    page.type('it', '{ on: 1 }');
    expect((await page.submit()).errors.it).toEqual([expect.stringContaining('not valid JSON')]);
    for (const value of [null, {}, false, '']) {
      page.type('it', JSON.stringify(value));
      expect(await page.submit()).toEqual({ it: value });
    }
  });

  it('a choice or other text is one box with suggestions', async () => {
    const page = one(z.union([z.enum(['rust', 'leak']), z.string()]), 'rust');
    expect(page.all('datalist option').map(({ value }) => value)).toEqual(['rust', 'leak']);
    page.type('it', 'moss');
    expect(await page.submit()).toEqual({ it: 'moss' });
  });

  it('any other union asks for the kind first', async () => {
    const page = one(
      z.union([z.instanceof(File), z.string().url(), z.number(), z.literal('none')]),
      'https://example.org/a',
    );
    expect([page.texts('option'), page.control('it.value').value]).toEqual([
      ['Choose…', 'File', 'Web address', 'Number', 'none'],
      'https://example.org/a',
    ]);
    page.type('it.kind', '2');
    expect(await page.submit()).toEqual({ errors: { it: ['Required'] } });
    page.type('it.value', '7');
    expect(await page.submit()).toEqual({ it: 7 });
    page.type('it.kind', '3');
    expect(await page.submit()).toEqual({ it: 'none' });
    page.type('it.kind', '1');
    expect([await page.submit(), page.form.dirty()]).toEqual([{ it: 'https://example.org/a' }, false]);
  });

  it('an intersection has the fields of both sides, also as the whole form', async () => {
    const way = z.discriminatedUnion('by', [
      z.object({ by: z.literal('post'), zip: z.string() }),
      z.object({ by: z.literal('hand') }),
    ]);
    const page = draw(
      z
        .intersection(z.object({ name: z.string() }), way)
        .and(z.object({ size: z.object({ a: z.number() }).and(z.object({ b: z.number() })) })),
    );
    page.type('by', 'post');
    page.type('zip', '0150');
    page.type('size.b', '2');
    expect(await page.submit()).toEqual({ by: 'post', name: '', zip: '0150', size: { a: 0, b: 2 } });
  });

  it('a plain union of objects is told apart by their literal', async () => {
    const page = one(
      z.union([z.object({ t: z.literal('a'), x: z.string() }), z.object({ t: z.literal('b'), y: z.boolean() })]),
    );
    page.type('it.t', 'b');
    page.type('it.y', true);
    expect(await page.submit()).toEqual({ it: { t: 'b', y: true } });
  });
});

it('a union inside a union asks twice', async () => {
  const z = z4;
  const failed = { status: z.literal('failed'), note: z.string() };
  const schema = z.discriminatedUnion('status', [
    z.object({ status: z.literal('done') }),
    z.discriminatedUnion('code', [
      z.object({ ...failed, code: z.literal(400) }),
      z.object({ ...failed, code: z.literal(500), host: z.string() }),
    ]),
  ]);
  const page = draw(schema);
  page.type('status', 'failed');
  expect(await page.submit()).toEqual({ errors: { code: ['Required'] } });
  page.type('code', '500');
  page.type('host', 'db');
  const output = await page.submit();
  expect(output).toEqual({ status: 'failed', code: 500, note: '', host: 'db' });
  expect(await draw(schema, { initial: output }).submit()).toEqual(output);
});

it("draws Zod's own JSON as JSON", async () => {
  const page = draw(z4.object({ it: z4.json() }), { initial: { it: [1] } });
  page.type('it', '{"a":[null]}');
  expect(await page.submit()).toEqual({ it: { a: [null] } });
});

describe('a value that is edited in parts', () => {
  const z = z4;
  const stock = z.record(z.string(), z.object({ qty: z.number(), note: z.string().trim().default('-') }));

  it('changes only in the part that was edited', async () => {
    const way = z.union([z.object({ street: z.string() }), z.object({ street: z.string(), floor: z.number() })]);
    const schema = z.object({
      stock,
      pair: z.tuple([z.object({ a: z.string().trim() }), z.string().trim()]),
      ways: z.array(way),
    });
    const initial = {
      stock: { oslo: { qty: 1, bin: 'A7', note: ' x ' }, lund: { qty: 2, bin: 'B2' } },
      pair: [{ a: ' x ', u: 1 }, 's'],
      ways: [{ id: 2, street: 'Main', floor: 1 }],
    };
    const page = draw(schema, { initial });
    page.type('stock.1.value.qty', '5');
    page.type('pair.1', ' k ');
    page.type('ways.0.value.floor', '7');
    await page.submit();
    expect(page.form.record()).toStrictEqual({
      stock: { oslo: initial.stock.oslo, lund: { qty: 5, bin: 'B2' } },
      pair: [initial.pair[0], 'k'],
      ways: [{ id: 2, street: 'Main', floor: 7 }],
    });
  });

  it('comes back from a draft with what could not be read, and needs a name for each entry', async () => {
    const show = () =>
      draw(z.object({ notes: z.record(z.string(), z.string()), size: z.tuple([z.number()]) }), { draft: 'parts' });
    const first = show();
    for (const [at, text] of ['first', 'second'].entries()) {
      first.press('Add to Notes');
      first.type(`notes.${at}.value`, text);
    }
    first.type('size.0', '3 m');
    const second = show();
    expect(second.all('input').map(({ value }) => value)).toEqual(['', 'first', '', 'second', '3 m']);
    expect((await second.submit()).errors.notes).toEqual(['Required']);
    second.form.reset();
  });

  it('is refused as JSON where a number would lose digits', async () => {
    const page = draw(z.object({ it: z.json() }));
    page.type('it', '{ "id": 12345678901234567890 }');
    expect((await page.submit()).errors.it).toEqual([expect.stringContaining('too many digits')]);
    page.type('it', '"12345678901234567890"');
    expect(await page.submit()).toEqual({ it: '12345678901234567890' });
  });
});
