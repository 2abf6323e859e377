// Apart from the schemas, so that a page can list them without loading Zod.

export const HAZARD_KINDS = ['Wildlife', 'Debris', 'Surface', 'Lighting', 'Other'] as const;
