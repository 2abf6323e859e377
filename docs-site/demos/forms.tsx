import { signal } from 'haversack';
import { createFormFromSchema, SchemaForm } from 'haversack/forms/zod';
import * as z from 'zod';

const Site = z.object({ name: z.string().trim().min(1, 'Name the site'), elevation: z.number().optional() });

export default function FormsDemo() {
  const form = createFormFromSchema(Site, { initial: { name: 'North field', elevation: 120 } });
  const saved = signal('Edit one field, and then load fresh data.');
  return (
    <>
      <SchemaForm form={form} onSubmit={(site) => saved.set(`Saved ${JSON.stringify(site)}`)}>
        <button type="button" onClick={() => form.load({ name: 'North field (surveyed)', elevation: 124 })}>
          Load fresh data
        </button>
      </SchemaForm>
      <output>{saved}</output>
    </>
  );
}
