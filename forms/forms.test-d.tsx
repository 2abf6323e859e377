import {
  custom,
  defineForm,
  defineFormArray,
  defineFormGroup,
  email,
  type Field,
  min,
  minLength,
  required,
} from 'haversack/forms';
import { expectTypeOf, test } from 'vitest';

const form = defineForm({
  email: { initial: '', validators: [required(), email()] },
  age: { initial: 0, validators: [min(18)] },
  agreed: { initial: false },
  place: { initial: { lat: 0 } },
  address: defineFormGroup({ zip: { initial: '' } }),
  tags: defineFormArray(() => ({ initial: '' }), { initial: ['a'], validators: [minLength(1)] }),
  lines: defineFormArray(() => defineFormGroup({ sku: { initial: '' } })),
});

interface Values {
  email: string;
  age: number | undefined;
  agreed: boolean;
  place: { lat: number };
  address: { zip: string };
  tags: string[];
  lines: { sku: string }[];
}

test('values, parts and the handler are inferred', () => {
  expectTypeOf(form.values()).toEqualTypeOf<Values>();
  expectTypeOf(form.fields.address.fields.zip).toEqualTypeOf<Field<string>>();
  expectTypeOf(form.fields.lines.push().fields.sku.value()).toEqualTypeOf<string>();
  expectTypeOf(form.changes().address).toEqualTypeOf<{ zip?: string } | undefined>();
  void form.submit((values) => expectTypeOf(values).toEqualTypeOf<Values>());
  // @ts-expect-error: a number field takes no text
  form.fields.age.value.set('18');
  // @ts-expect-error: a row has no such field
  form.fields.lines.push({ price: 1 });
  // @ts-expect-error: a zip is text
  form.load({ address: { zip: 1 } });
});

test('errors are keyed by the paths that exist', () => {
  expectTypeOf(form.errors()['lines.0.sku']).toEqualTypeOf<string[] | undefined>();
  // @ts-expect-error: no such path
  form.errors()['address.city'];
});

test('validators get the type of their value', () => {
  const typed = defineForm(
    {
      name: {
        initial: '',
        validators: [(name) => name.trim() && null, custom((name) => (name.startsWith('x') ? 'No' : null))],
        asyncValidators: [async (name, { signal }) => (signal.aborted ? null : name.toUpperCase())],
      },
      tags: defineFormArray(() => ({ initial: '' }), { validators: [(tags) => tags.join()] }),
    },
    { validators: [(values) => ({ name: values.name.trim() })] },
  );
  expectTypeOf(typed.values()).toEqualTypeOf<{ name: string; tags: string[] }>();
  // @ts-expect-error: min() is for numbers
  defineForm({ name: { initial: '', validators: [min(1)] } });
});

test('bind() and handleSubmit() fit their elements', () => {
  <form onSubmit={form.handleSubmit(() => {})}>
    <input {...form.fields.age.bind()} />
    <select {...form.fields.email.bind()} />
    <textarea {...form.fields.email.bind()} />
  </form>;
});
