// The simulation's records. Every value written is unique, so it can be traced through the server's history.
import * as z from 'zod';

/** Only the server has the schema, so devices queue values with this prefix and it refuses them. */
export const REFUSED = 'refused';

const value = z.string().refine((text) => !text.startsWith(REFUSED), 'Not allowed');

export const Plot = z.object({
  id: z.string(),
  name: value,
  crop: value,
  note: value.optional(),
  soil: z.object({ kind: value, depth: value }),
});
export type Plot = z.output<typeof Plot>;

export const FIELDS = ['name', 'crop', 'note', 'soil.kind', 'soil.depth'] as const;
export type Field = (typeof FIELDS)[number];

export function read(plot: Plot | undefined, field: Field): string | undefined {
  if (field === 'soil.kind') return plot?.soil.kind;
  return field === 'soil.depth' ? plot?.soil.depth : plot?.[field];
}

export function toPatch(plot: Plot, field: Field, text: string): Partial<Plot> {
  return field.startsWith('soil.') ? { soil: { ...plot.soil, [field.slice(5)]: text } } : { [field]: text };
}

export function changedFields(before: Plot | undefined, after: Plot | undefined): Field[] {
  return FIELDS.filter((field) => read(after, field) !== undefined && read(after, field) !== read(before, field));
}
