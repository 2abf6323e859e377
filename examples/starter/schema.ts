import * as z from 'zod';

export const Site = z.object({
  id: z.string(),
  name: z.string().trim().min(1, 'Name the site'),
  status: z.enum(['Open', 'Closed']).default('Open'),
  visited: z.date().optional(),
  notes: z.string().max(2000).optional(),
});
