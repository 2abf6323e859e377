import * as z from 'zod';

export const Site = z.object({
  id: z.string(),
  name: z.string(),
  plan: z.file().optional(),
  photos: z.array(z.file().meta({ title: 'Photo', widget: 'image' })),
});
