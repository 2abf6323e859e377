import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decode, deepEqual, encode, needsNoEncoding } from '../internal';

const throughText = (value: unknown) => decode(JSON.parse(JSON.stringify(encode(value))));

it('restores any storable value from JSON text', () => {
  const value = fc.anything({
    key: fc.oneof(fc.string(), fc.constantFrom('$date', '$$map', '$', '__proto__', 'constructor')),
    values: [
      fc.string({ unit: 'binary' }),
      fc.double().filter((n) => !Object.is(n, -0)),
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      fc.constantFrom(null, undefined, true),
    ],
    withMap: true,
    withSet: true,
  });
  fc.assert(
    fc.property(value, (each) => {
      expect(throughText(each)).toEqual(each);
      if (needsNoEncoding(each)) expect(JSON.stringify(each)).toBe(JSON.stringify(encode(each)));
      expect(deepEqual(throughText(each), each)).toBe(true);
    }),
    { seed: 7, numRuns: 500 },
  );
});

it('names what it cannot store, and where', () => {
  const loop: any = {};
  loop.self = loop;
  expect(() => encode({ a: [new URL('https://example.com')] })).toThrow('an instance of URL (at "a.0")');
  expect(() => encode({ when: new Date(Number.NaN) })).toThrow('an invalid date (at "when")');
  expect(() => encode(loop)).toThrow('contains itself');
  expect(() => decode({ $future: 1 })).toThrow('"$future"');
});

it.each([
  [{ a: 1 }, { a: 1, b: 2 }],
  [{ constructor: Object }, {}],
  [[1], { 0: 1 }],
  [new Date(1), new Date(2)],
  [new Map([[1, 2]]), new Set([[1, 2]])],
])('tells %o from %o', (a, b) => {
  expect([deepEqual(a, b), deepEqual(b, a)]).toEqual([false, false]);
});
