import fc from 'fast-check';
import { createMemoryHistory, defineQuery, shape, useQueryState, withHistory } from 'haversack/router';
import { expect, it } from 'vitest';
import * as z from 'zod';

const text = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  fc.constantFrom('', '007', 'true', 'null', '1,2', '%2C', '"a"', '[1]', '2025-01-01'),
);
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const date = fc.oneof(
  fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }),
  fc.nat(40_000).map((day) => new Date(day * 864e5)),
);

it.each<[string, z.ZodType, unknown, fc.Arbitrary<unknown>]>([
  ['text', z.string().nullable(), null, text],
  ['an enum', z.enum(['1', 'a b', 'true']), '1', fc.constantFrom('1', 'a b', 'true')],
  ['a number that may be null', z.number().nullable(), 5, fc.option(number)],
  ['a date', z.date().nullable(), null, date],
  ['a range', z.tuple([z.date(), z.date()]).nullable(), null, fc.tuple(date, date)],
  ['numbers', z.array(z.number()), [], fc.array(number)],
  ['texts', z.array(z.string()), ['a'], fc.array(text)],
  [
    'an object',
    z.object({ q: z.string(), on: z.array(z.boolean()) }),
    { q: '', on: [] },
    fc.record({ q: text, on: fc.array(fc.boolean()) }, { noNullPrototype: true }),
  ],
  [
    'objects with dates',
    z.array(z.object({ at: z.date() })),
    [],
    fc.array(fc.record({ at: date }, { noNullPrototype: true })),
  ],
])('with a schema, %s comes back from its link', (_name, schema, fallback, values) => {
  const query = defineQuery({ v: { default: fallback, schema } });
  fc.assert(
    fc.property(values, (v) => {
      expect(query.parse(new URL(query.serialize({ v }, '/list'), 'http://localhost'))).toEqual({ v });
    }),
    { seed: 9, numRuns: 200 },
  );
});

it('gives the default for whatever a schema refuses, and never throws', () => {
  const query = defineQuery({
    zoom: { default: 3, schema: z.int().min(1).max(9) },
    from: { default: null, schema: z.date().nullable() },
    ids: { default: [], schema: z.array(z.number()) },
  });
  expect(query.parse('zoom=10&from=2025-02-30&ids=1,x')).toEqual({ zoom: 3, from: null, ids: [] });
  expect(query.parse('/a?ids=1,2&ids=3#zoom=4')).toEqual({ zoom: 3, from: null, ids: [1, 2, 3] });
  fc.assert(
    fc.property(text, (junk) => {
      expect(query.parse(`?zoom=${junk}&from=%${junk}&ids=${junk}`).ids.every(Number.isFinite)).toBe(true);
    }),
    { seed: 9 },
  );
});

it('builds readable links, keeping the rest of the base', () => {
  const query = defineQuery({
    tags: { default: [] },
    from: { default: new Date(0) },
    page: { default: 1, aliases: ['p'] },
  });
  expect(query.serialize({ tags: ['js', 'ts'], from: new Date('2025-03-01'), page: 1 }, '/a?p=4&x=%20#top')).toBe(
    '/a?x=%20&tags=js,ts&from=2025-03-01#top',
  );
});

it('reads an old key, and moves it to the new one on a write', () => {
  const history = createMemoryHistory('/?search=bay&x=1');
  withHistory(history, (dispose) => {
    const q = useQueryState('q', '', { aliases: ['search'] });
    const seen = [q()];
    q.set('');
    seen.push(q(), history.url().search);
    q.set('new');
    expect([...seen, history.url().search]).toEqual(['bay', '', '?x=1', '?x=1&q=new']);
    dispose();
  });
});

it('reads a shape', () => {
  const search = shape({ page: 'number', tag: 'string?', size: 'number?', on: 'boolean', ids: 'number[]' });
  expect(search.parse('?page=x')).toStrictEqual({ page: 0, tag: undefined, size: undefined, on: false, ids: [] });
  expect(search.parse(search.serialize({ page: 2, tag: '7', size: 0, on: true, ids: [1, 2] }))).toEqual({
    page: 2,
    tag: '7',
    size: 0,
    on: true,
    ids: [1, 2],
  });
  expect(() => shape({ at: 'date' as never })).toThrow('unknown kind "date"');
});
