// One schema for each kind of record. It types and checks the form, the CSV import, the stored record and the server's write.
import * as z from 'zod';
import { HAZARD_KINDS } from './choices';

const text = (title: string): z.ZodString => z.string().trim().max(100).meta({ title });
const latitude = z.number().min(-90, 'Must be from -90 to 90').max(90, 'Must be from -90 to 90');
const longitude = z.number().min(-180, 'Must be from -180 to 180').max(180, 'Must be from -180 to 180');
const dollars = (title: string): z.ZodNumber => z.number().min(0).meta({ title });

export const Airport = z.object({
  iata: z
    .string()
    .trim()
    .toUpperCase()
    .regex(/^[A-Z0-9]{3,4}$/, 'Use 3 or 4 letters or digits')
    .meta({ title: 'Code' }),
  name: z.string().trim().min(1, 'Name the airport').max(100),
  city: text('City'),
  state: z.string().trim().toUpperCase().max(2, 'Use the two-letter code'),
  country: z.string().trim().min(1, 'Name the country').max(100),
  latitude,
  longitude,
});
export type Airport = z.output<typeof Airport>;

const Finding = z.object({
  what: z.string().trim().min(1, 'Say what you found').max(200).meta({ title: 'What and where' }),
  severity: z.enum(['Low', 'Medium', 'High'], 'Choose a severity').meta({ widget: 'radio' }),
});

export const Inspection = z
  .object({
    id: z.string(),
    airport: z.string().min(1, 'Choose an airport'),
    runway: z.string().trim().min(1, 'Name the runway').max(20).meta({ placeholder: '17/35' }),
    inspectedAt: z.iso.datetime().meta({ title: 'Inspected' }),
    condition: z.enum(['Good', 'Fair', 'Poor', 'Closed'], 'Choose a condition').meta({ widget: 'radio' }),
    closureReason: z.string().trim().max(200).optional().meta({ title: 'Why is it closed?' }),
    lightsWorking: z.boolean().meta({ title: 'The lights work' }),
    lightsOut: z.number().int().min(1).optional().meta({ title: 'How many lights are out?' }),
    findings: z.array(Finding.meta({ title: 'Finding' })).max(50),
    photos: z.array(z.file().max(10_000_000, 'Use a photo of up to 10 MB').meta({ title: 'Photo' })).max(12),
    notes: z.string().trim().max(2000).optional(),
  })
  .refine(({ condition, closureReason }) => condition !== 'Closed' || closureReason, {
    path: ['closureReason'],
    message: 'Give the reason',
  });
export type Inspection = z.output<typeof Inspection>;

export const Crew = z.object({ id: z.string(), name: z.string().trim().min(1, 'Name the crew').max(100) });

export const Part = z.object({
  id: z.string(),
  name: z.string().trim().min(1, 'Name the part').max(100),
  sku: z.string().trim().toUpperCase().min(1, 'Give its stock number').max(20).meta({ title: 'Stock number' }),
  stock: z.int().min(0).meta({ title: 'In stock' }),
});
export type Part = z.output<typeof Part>;

const Line = z.object({ part: z.string().min(1, 'Choose a part'), quantity: z.int().min(1) });

export const WorkOrder = z.object({
  number: z.int().min(1001),
  inspection: z.string().min(1, 'Choose an inspection'),
  finding: z.string().trim().min(1, 'Say what is to be mended').max(200),
  crew: z.string().min(1, 'Choose a crew'),
  status: z.enum(['Open', 'In progress', 'Done']).default('Open').meta({ widget: 'radio' }),
  lines: z
    .array(Line.meta({ title: 'Line' }))
    .max(50)
    .meta({ title: 'Parts' }),
  cost: z.number().min(0).optional().meta({ title: 'Cost ($)' }),
  raisedAt: z.iso.datetime().meta({ title: 'Raised' }),
  changedBy: z.string().meta({ title: 'Last changed by' }),
});
export type WorkOrder = z.output<typeof WorkOrder>;

/** A report of the FAA Wildlife Strike Database. Its damage codes include two that are only letters. */
export const Strike = z.object({
  id: z.string(),
  date: z.date(),
  airport: text('Airport'),
  state: text('State'),
  species: text('Species'),
  size: z.enum(['Small', 'Medium', 'Large']),
  damage: z.enum(['None', 'Minor', 'Medium', 'Substantial', 'B', 'C']),
  phase: z
    .enum(['Parked', 'Taxi', 'Take-off run', 'Climb', 'Descent', 'Approach', 'Landing Roll'])
    .meta({ title: 'Phase of flight' }),
  timeOfDay: z.enum(['Dawn', 'Day', 'Dusk', 'Night']),
  aircraft: text('Aircraft'),
  operator: text('Operator'),
  speed: z.number().min(0).optional().meta({ title: 'Speed (knots)' }),
  repairCost: dollars('Repairs ($)'),
  totalCost: dollars('Total cost ($)'),
});
export type Strike = z.output<typeof Strike>;

export const ZipCode = z.object({
  zipCode: z.string().regex(/^\d{5}$/, 'Use five digits'),
  city: text('City'),
  state: text('State'),
  county: text('County'),
  latitude,
  longitude,
});
export type ZipCode = z.output<typeof ZipCode>;

/** What a member of the public sends. */
export const HazardReport = z.object({
  kind: z.enum(HAZARD_KINDS),
  details: z.string().trim().min(10, 'Say a little more: what, and where on the field').max(2000),
});

export const Hazard = z.object({
  id: z.string(),
  airport: z.string().min(1),
  reportedAt: z.date().meta({ title: 'Reported' }),
  ...HazardReport.shape,
});
export type Hazard = z.output<typeof Hazard>;
