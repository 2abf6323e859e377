// The simulated app's records, in two releases.
import * as z from 'zod';

/** Few, so that people often meet on a record, and make the same key again after a deletion. */
export const KEYS = ['s1', 's2', 's3'];

/** The record whose `stock` each sale lowers by one, in a transaction that also makes a receipt. */
export const SHOP = 'shop';
export const RECEIPT = 'receipt';
export const STOCK = 100;

/** Servers refuse a title that starts with this. Devices do not. */
export const REFUSED = 'bad';

const text = z.string().optional();
const OldLine = z.object({ id: z.string(), text: z.string(), qty: z.number().optional() });

const OldSite = z.object({
  id: z.string(),
  title: z.string(),
  note: text,
  address: z.object({ street: text, zip: text }).optional(),
  status: text,
  done: z.boolean().optional(),
  /** Each is typed once. */
  tags: z.array(z.string()).optional(),
  /** A few values, again and again. */
  marks: z.array(z.string()).optional(),
  lines: z.array(OldLine).optional(),
  count: z.number().optional(),
  stock: z.number().optional(),
  photo: z.instanceof(File).optional(),
});

const NewSite = OldSite.extend({ extra: text, lines: z.array(OldLine.extend({ unit: text })).optional() });

export type Site = z.output<typeof NewSite>;
export type Release = 'old' | 'new';

export const DEVICE_SCHEMAS = { old: OldSite, new: NewSite };

const title = z.string().refine((value) => !value.startsWith(REFUSED), 'Not allowed');
export const SERVER_SCHEMAS = { old: OldSite.extend({ title }), new: NewSite.extend({ title }) };

export function isSale(key: string): boolean {
  return key === SHOP || key.startsWith(RECEIPT);
}

export function createSite(id: string, title: string): Site {
  return { id, title, address: {}, done: false, tags: [], marks: [], lines: [] };
}

/** For traces, and for comparing. Fields are sorted, but the keys of a nested object keep their order. */
export function show(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value ?? 'nothing');
  if (Array.isArray(value)) return `[${value.map(show)}]`;
  if (value instanceof File) return `file:${value.name}`;
  const object = value as Record<string, unknown>;
  const fields = Object.keys(object).filter((field) => object[field] !== undefined);
  return `{${('title' in object ? fields.sort() : fields).map((field) => `${field}:${show(object[field])}`)}}`;
}
