import { email, max, maxLength, min, minLength, parseNumber, pattern, required } from 'haversack/forms';
import { expect, test } from 'vitest';

test('required() refuses blanks, and takes 0 and false', () => {
  for (const blank of ['', '  ', null, undefined, []]) expect(required()(blank)).toBe('Required');
  for (const answer of [0, false, 'a', ['']]) expect(required()(answer)).toBeNull();
});

test('limits are inclusive', () => {
  expect([1, 2, undefined].map(min(2))).toEqual(['Must be at least 2', null, null]);
  expect([3, 2, undefined].map(max(2))).toEqual(['Must be at most 2', null, null]);
  expect(['', 'ab', ['a']].map(minLength(2))).toEqual(['Use at least 2 characters', null, 'Use at least 2 items']);
  expect(['ab', 'a'].map(maxLength(1))).toEqual(['Use at most 1 character', null]);
});

test('formats let empty text pass, and a global regex keeps no state', () => {
  expect(['1', '1', '', 'a'].map(pattern(/\d/g, 'No'))).toEqual([null, null, null, 'No']);
  expect(['a@b.co', '', 'a@b', 'a b@c.de', 'a@b..c'].map(email('No'))).toEqual([null, null, 'No', 'No', 'No']);
});

test('parseNumber() reads decimals and nothing else', () => {
  expect([' 1.50 ', '-2', '3.', ' '].map(parseNumber)).toEqual([1.5, -2, 3, undefined].map((value) => ({ value })));
  for (const text of ['-', '1,5', '0x10', 'Infinity', '1 2']) expect(parseNumber(text)).toHaveProperty('error');
});
