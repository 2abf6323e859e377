import * as z from 'zod';

export const Owner = z.object({
  id: z.string(),
  name: z.string(),
  contacts: z.array(z.object({ id: z.string(), person: z.string(), phone: z.string() })).optional(),
});

export const Site = z.object({
  code: z.string().regex(/^\w+$/, 'Use letters'),
  name: z.string().min(1, 'Name the site'),
  owner: z.string().optional(),
  kind: z.enum(['grass', 'paved']).meta({ labels: { grass: 'Grass', paved: 'Paved' } }),
  area: z.number().optional(),
  opened: z.date().optional(),
  lit: z.boolean(),
  address: z.object({ city: z.string(), zip: z.string() }).optional(),
});

export const Finding = z.object({ id: z.string(), name: z.string(), photo: z.file().optional() });
