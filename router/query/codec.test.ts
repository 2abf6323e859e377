import fc from 'fast-check';
import { getQueryParams, useQueryState } from 'haversack/router';
import { expect, it } from 'vitest';
import { createRealm } from '../../runtime/internal';
import { createCodec } from './codec';
import { withParam } from './search';

const text = fc.oneof(fc.string({ unit: 'grapheme' }), fc.string({ unit: fc.constantFrom(...',%2C5+&=#? ') }));
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0);

it.each<[string, unknown, fc.Arbitrary<unknown>]>([
  ['text', 'x', text],
  ['numbers', 1, number],
  ['booleans', true, fc.boolean()],
  ['lists of text', ['x'], fc.array(text)],
  ['lists of numbers', [1], fc.array(number)],
])('round-trips %s, also through a link that other code has re-encoded', (_, fallback, values) => {
  const property = fc.property(text, values, (key, value) => {
    const codec = createCodec(key, fallback, {});
    const url = new URL(`http://localhost/${withParam('', key, codec.format(value))}`);
    expect(codec.parse(url.searchParams.getAll(key))).toEqual(value);
    expect(codec.parse(new URLSearchParams(`${url.searchParams}`).getAll(key))).toEqual(value);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('works without a page, separately in each realm', () => {
  const visit = (page: number) =>
    createRealm((dispose) => {
      const before = getQueryParams();
      useQueryState('page', 1).set(page);
      const after = getQueryParams();
      dispose();
      return [before, after];
    });
  expect([visit(2), visit(3)]).toEqual([
    [{}, { page: '2' }],
    [{}, { page: '3' }],
  ]);
});
