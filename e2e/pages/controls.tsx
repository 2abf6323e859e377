// Controls that a browser changes without a word, in markup of the app's own and in a SchemaForm.
import { For, mount, signal } from 'haversack';
import { defineForm } from 'haversack/forms';
import { createLocationWidget } from 'haversack/forms/location';
import { createSignatureWidget } from 'haversack/forms/signature';
import { createFormFromSchema, SchemaForm } from 'haversack/forms/zod';
import * as z from 'zod';

const sent: any[] = [];
const cities = signal(['Oslo', 'Lund']);
const own = defineForm({
  note: { initial: 'one\ntwo' },
  city: { initial: 'Lund' },
  urgent: { initial: true },
  days: { initial: ['Mon'] },
});

const schema = z.object({
  due: z.date().optional(),
  rows: z
    .array(z.object({ text: z.string(), qty: z.number(), size: z.enum(['S', 'L']).meta({ widget: 'radio' }) }))
    .meta({ widget: 'table' }),
  photos: z.array(z.file()).meta({ widget: 'files' }),
  place: z
    .object({ lat: z.number(), lng: z.number(), accuracy: z.number().optional() })
    .optional()
    .meta({ widget: 'location' }),
  signature: z.file().optional().meta({ widget: 'signature' }),
});
const rows = [
  { text: 'Bolt', qty: 1, size: 'S' },
  { text: 'Nut', qty: 2, size: 'L' },
] as const;
const form = createFormFromSchema(schema, { initial: { rows } });

document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: '/api/style.css' }));
mount(
  <main>
    <h1>Controls</h1>
    <form onSubmit={own.handleSubmit((values) => sent.push({ ...values, by: own.submitter()?.value }))}>
      <input aria-label="Note" {...own.fields.note.bind()} />
      <select aria-label="City" {...own.fields.city.bind()}>
        <For each={cities}>{(city) => <option value={city}>{city}</option>}</For>
      </select>
      <input aria-label="Urgent" type="checkbox" {...own.fields.urgent.bind()} />
      {['Mon', 'Tue'].map((day) => (
        <input aria-label={day} type="checkbox" {...own.fields.days.bind(day)} />
      ))}
      <button type="reset">Undo</button>
      <button type="submit" value="draft">
        Keep
      </button>
    </form>
    <SchemaForm
      form={form}
      onSubmit={(output) => sent.push(output)}
      widgets={{ location: createLocationWidget(), signature: createSignatureWidget() }}
    >
      <button type="reset">Start again</button>
    </SchemaForm>
  </main>,
  document.body,
);

Object.assign(window, { own, form, sent, cities });
