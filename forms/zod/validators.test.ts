import { zodAsyncFieldValidator, zodFieldValidator, zodValidator } from 'haversack/forms/zod';
import { expect, test } from 'vitest';
import * as z from 'zod';

const schema = z.object({
  email: z.email('Bad email').optional(),
  place: z.object({ zip: z.string().min(5, 'Short') }),
});

test('zodValidator() gives errors by path', () => {
  const validate = zodValidator(schema);
  expect(validate({ email: 'x', place: { zip: '' } })).toEqual({ email: ['Bad email'], 'place.zip': ['Short'] });
  expect(validate({ place: { zip: '12345' } })).toEqual({});
});

test('zodFieldValidator() checks one property, and lets an optional one be blank', () => {
  expect(['x', '', 'a@b.co'].map(zodFieldValidator(schema, 'email'))).toEqual(['Bad email', null, null]);
  expect(() => zodFieldValidator(schema, 'mail' as never)).toThrow(
    expect.objectContaining({ code: 'forms/unknown-field' }),
  );
});

test('zodAsyncFieldValidator() awaits refinements', async () => {
  const account = z.object({ user: z.string().refine(async (user) => user !== 'root', 'Taken') });
  const validate = zodAsyncFieldValidator(account, 'user');
  expect([await validate('root'), await validate('ada')]).toEqual(['Taken', null]);
});
