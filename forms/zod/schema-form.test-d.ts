import { defineForm } from 'haversack/forms';
import { createFormFromSchema, getSchemaFields, zodFieldValidator, zodValidator } from 'haversack/forms/zod';
import { expectTypeOf, test } from 'vitest';
import * as z from 'zod';

const schema = z.object({
  name: z.string(),
  bio: z.string().nullish(),
  age: z.coerce.number(),
  role: z.enum(['pilot', 'crew']).default('crew'),
  agreed: z.literal(true),
  size: z.string().transform((text) => text.length),
  address: z.object({ zip: z.string() }).optional(),
  lines: z.array(z.object({ count: z.number() })),
});

test('fields hold what controls can show, and the handler gets the output', () => {
  const form = createFormFromSchema(schema.refine(() => true));
  expectTypeOf(form.values()).toEqualTypeOf<{
    name: string;
    bio: string;
    age: number | undefined;
    role: 'pilot' | 'crew' | undefined;
    agreed: boolean;
    size: string;
    address: { zip: string };
    lines: { count: number | undefined }[];
  }>();
  void form.submit((output) => expectTypeOf(output).toEqualTypeOf<z.output<typeof schema>>());
  expectTypeOf(form.errors()['address.zip']).toEqualTypeOf<string[] | undefined>();
  form.load({ bio: null, age: 3, lines: [{ count: 1 }] });
  // @ts-expect-error: not one of the options
  form.fields.role.value.set('cargo');
});

test('options follow the schema', () => {
  createFormFromSchema(schema, {
    initial: { role: 'pilot' },
    overrides: {
      name: { asyncValidators: [async (name) => name.trim()], debounce: 300 },
      address: { fields: { zip: { initial: '1' } } },
      lines: { item: { fields: { count: { validators: [(count) => count?.toFixed()] } } } },
    },
  });
  // @ts-expect-error: a name is text
  createFormFromSchema(schema, { overrides: { name: { initial: 1 } } });
  // @ts-expect-error: no such field
  createFormFromSchema(schema, { initial: { nickname: '' } });
});

test('keys are checked', () => {
  expectTypeOf(getSchemaFields(schema)[0]!.key).toEqualTypeOf<keyof z.input<typeof schema>>();
  const form = defineForm(
    { name: { initial: '', validators: [zodFieldValidator(schema, 'name')] } },
    { validators: [zodValidator(schema)] },
  );
  expectTypeOf(form.values()).toEqualTypeOf<{ name: string }>();
  // @ts-expect-error: no such field
  zodFieldValidator(schema, 'nickname');
});
