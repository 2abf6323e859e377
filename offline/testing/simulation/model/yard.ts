// The model that is simulated. Every record has a `mark`, typed when it is made, by which it is known under any key.
import { defineModel } from 'haversack/model';
import * as z from 'zod';

const Base = z.object({ mark: z.string(), note: z.string().optional() });

export const yard = defineModel({
  tags: { schema: Base.extend({ id: z.string() }) },
  sites: {
    schema: Base.extend({ id: z.int32(), code: z.string().optional(), parent: z.int32().optional() }),
    references: { parent: { to: 'sites', onDelete: 'unset' } },
    unique: ['code'],
  },
  jobs: {
    schema: Base.extend({
      id: z.int32(),
      crew: z.string(),
      code: z.string().optional(),
      site: z.int32(),
      tags: z.array(z.string()),
      cost: z.number().default(7),
      number: z.int(),
      editor: z.string().optional(),
    }),
    references: { site: 'sites', tags: { to: 'tags', onDelete: 'unset' } },
    unique: [['site', 'code']],
    generated: { number: 'sequence', editor: 'updatedBy' },
  },
  tasks: {
    schema: Base.extend({
      id: z.int32(),
      job: z.int32(),
      stops: z.array(z.object({ id: z.string(), site: z.int32() })),
    }),
    references: { job: { to: 'jobs', onDelete: 'cascade' }, 'stops.site': 'sites' },
  },
});

export const NAMES = ['tags', 'sites', 'jobs', 'tasks'] as const;
export const CREWS = ['red', 'blue', 'green'];
export const CODES = ['X', 'Y', 'Z'];

export type Name = (typeof NAMES)[number];
export type Item = { id: string | number; mark: string; [field: string]: any };
export type Records = Record<Name, Item[]>;

export interface Session {
  user: string;
  space: string;
  crews: string[];
}

export const RULES = {
  jobs: { scope: ({ crews }: Session) => ({ crew: crews }), fields: { cost: { canRead: () => false } } },
  tasks: { scope: ({ crews }: Session) => ({ 'job.crew': crews }) },
};

export const byName = <T>(make: (name: Name) => T) =>
  Object.fromEntries(NAMES.map((name) => [name, make(name)])) as Record<Name, T>;

export const find = (items: Item[], id: unknown) => items.find((item) => item.id === id);

/** The records that one refers to. The audit relies on this, and not on the package's reading of the model. */
export function linksOf({ parent, site, job, tags = [], stops = [] }: Partial<Item>): [Name, unknown][] {
  const links: [Name, unknown][] = [
    ...[parent, site, ...stops.map((stop: Item) => stop.site)].map((id) => ['sites', id]),
    ...tags.map((id: string) => ['tags', id]),
    ['jobs', job],
  ];
  return links.filter(([, id]) => id !== undefined);
}

/** The crew whose record it is. `undefined` if it is everyone's, or if its job is not among `records`. */
export function crewOf(item: Item, records: Records): string | undefined {
  return item.crew ?? find(records.jobs, item.job)?.crew;
}

export function show(value: unknown): string {
  const sorted = (_: string, each: any) =>
    each?.constructor === Object ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1))) : each;
  return String(JSON.stringify(value, sorted)).replaceAll('"', '');
}
