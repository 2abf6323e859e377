// One schema for each kind of record. It types and checks the form, the response, the stored record and the server's write.
import * as z from 'zod';
import { HAZARD_KINDS } from './choices';

export const Airport = z.object({
  iata: z
    .string()
    .trim()
    .toUpperCase()
    .regex(/^[A-Z0-9]{3,4}$/, 'Use 3 or 4 letters or digits'),
  name: z.string().trim().min(1, 'Name the airport').max(100),
  city: z.string().trim().max(100),
  state: z.string().trim().toUpperCase().max(2, 'Use the two-letter code'),
  country: z.string().trim().min(1, 'Name the country').max(100),
  latitude: z.number().min(-90, 'Must be from -90 to 90').max(90, 'Must be from -90 to 90'),
  longitude: z.number().min(-180, 'Must be from -180 to 180').max(180, 'Must be from -180 to 180'),
});
export type Airport = z.output<typeof Airport>;

export const CONDITIONS = ['good', 'fair', 'poor', 'closed'] as const;

/** What an inspector fills in. */
export const Report = z.object({
  runway: z.string().trim().min(1, 'Name the runway').max(20),
  condition: z.enum(CONDITIONS, 'Choose a condition'),
  lightsWorking: z.boolean(),
  notes: z.string().trim().max(2000).optional(),
});

export const Inspection = Report.extend({ id: z.string(), airport: z.string(), filedAt: z.iso.datetime() });
export type Inspection = z.output<typeof Inspection>;

/** What a member of the public sends. */
export const HazardReport = z.object({
  kind: z.enum(HAZARD_KINDS),
  details: z.string().trim().min(10, 'Say a little more: what, and where on the field').max(2000),
});

export const Hazard = z.object({ id: z.string(), airport: z.string(), reportedAt: z.date(), ...HazardReport.shape });
export type Hazard = z.output<typeof Hazard>;
