import type * as z from 'zod';

export declare const Site: z.ZodObject<{
  id: z.ZodString;
  name: z.ZodString;
  owner: z.ZodString;
  signedOff: z.ZodBoolean;
}>;
