import { createFormFromSchema, SchemaForm } from 'haversack/forms/zod';
import { expectTypeOf, it } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';

it('infers dates, files and the fields of every branch', () => {
  const schema = z.object({
    due: z.coerce.date(),
    photo: z.instanceof(File).optional(),
    pay: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('cash') }),
      z.object({ kind: z.literal('card'), bank: z.string() }),
    ]),
  });
  const form = createFormFromSchema(schema, { overrides: { photo: { when: ({ due }) => due?.getTime() } } });
  expectTypeOf(form.values()).toEqualTypeOf<{
    due: Date | undefined;
    photo: File | undefined;
    pay: { kind: 'cash' | 'card' | undefined; bank: string | undefined };
  }>();
  expectTypeOf(form.errors()['pay.bank']).toEqualTypeOf<string[] | undefined>();
  <SchemaForm
    form={form}
    steps={[{ title: '', fields: ['due'] }]}
    onSubmit={(output) => expectTypeOf(output).toEqualTypeOf<z.output<typeof schema>>()}
  />;
  // @ts-expect-error: no such field
  <SchemaForm form={form} steps={[{ title: '', fields: ['when'] }]} onSubmit={() => {}} />;
});

it('infers a schema that holds itself', () => {
  const tree = z.object({
    name: z.string(),
    get parts() {
      return z.array(tree);
    },
  });
  const form = createFormFromSchema(tree);
  expectTypeOf(form.fields.parts.push().fields.parts.push().fields.name.value()).toEqualTypeOf<string>();
  expectTypeOf(form.errors()['parts.0.parts.1.name']).toEqualTypeOf<string[] | undefined>();
});

it('infers from zod/mini and Zod 3', () => {
  void createFormFromSchema(mini.object({ age: mini.number() })).submit((output) =>
    expectTypeOf(output).toEqualTypeOf<{ age: number }>(),
  );
  const old = createFormFromSchema(z3.object({ size: z3.string().transform(Number) }));
  expectTypeOf(old.values()).toEqualTypeOf<{ size: string }>();
  void old.submit((output) => expectTypeOf(output).toEqualTypeOf<{ size: number }>());
});

it('types the overrides that depend on other fields, and takes a record as it is stored', () => {
  const day = z.codec(z.iso.date(), z.date(), { decode: (text) => new Date(text), encode: (date) => date.toJSON() });
  const schema = z.object({ qty: z.number(), total: z.number(), big: z.bigint(), tags: z.array(z.enum(['a'])), day });
  const form = createFormFromSchema(schema, {
    initial: { day: new Date() },
    overrides: {
      total: { compute: ({ qty = 0 }) => qty * 2 },
      tags: { options: async ({ qty }) => (qty ? ['a'] : []) },
    },
  });
  expectTypeOf(form.fields.big.value()).toEqualTypeOf<bigint | undefined>();
  expectTypeOf(form.record()).toEqualTypeOf<z.output<typeof schema> | undefined>();
  form.fields.tags.bind('a');
  // @ts-expect-error: no such option
  form.fields.tags.bind('b');
  // @ts-expect-error: a total is a number
  createFormFromSchema(schema, { overrides: { total: { compute: () => 'much' } } });
  // @ts-expect-error: no such field
  <SchemaForm form={form} layout={[{ title: '', fields: [['qty', 'price']] }]} onSubmit={() => {}} />;
});
