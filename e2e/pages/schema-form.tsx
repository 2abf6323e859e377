import { mount } from 'haversack';
import { createFormFromSchema, SchemaForm } from 'haversack/forms/zod';
import * as z from 'zod';

const Contact = z.object({
  name: z.string().optional(),
  get deputy() {
    return Contact.optional();
  },
});

const schema = z.object({
  site: z.string().min(1, 'Name the site').describe('As on the sign at the gate'),
  email: z.email().optional(),
  password: z.string().optional(),
  length: z.number().min(0).optional(),
  inspected: z.date(),
  surface: z.enum(['paved', 'grass']).meta({ widget: 'radio', labels: { paved: 'Paved', grass: 'Grass' } }),
  closed: z.boolean(),
  reason: z.string().max(1000).optional(),
  photo: z.file().optional(),
  findings: z.array(z.object({ text: z.string().min(1, 'Describe it') })).min(1, 'Add a finding'),
  payment: z.discriminatedUnion('method', [
    z.object({ method: z.literal('cash') }),
    z.object({ method: z.literal('invoice'), order: z.string().min(1) }),
  ]),
  contact: Contact.optional(),
});

const form = createFormFromSchema(schema, {
  locale: 'de',
  draft: 'inspection',
  overrides: {
    reason: { when: ({ closed }) => closed },
    length: { warnings: [(metres = 0) => metres > 6000 && 'That is longer than any runway'] },
  },
});

const submitted: unknown[] = [];
mount(
  <main>
    <h1>Inspection</h1>
    <SchemaForm form={form} onSubmit={(output) => submitted.push({ ...output, photo: output.photo?.name })} />
  </main>,
  document.body,
);

Object.assign(window, { form, submitted });
