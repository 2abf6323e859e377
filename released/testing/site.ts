import * as z from 'zod';

export const Site = z.object({
  id: z.string(),
  name: z.string().min(1),
  city: z.string().optional(),
  count: z.number().optional(),
  done: z.boolean().optional(),
  owner: z.string().optional(),
  visited: z.date().optional(),
  address: z.object({ street: z.string(), zip: z.string() }).partial().optional(),
  findings: z.array(z.string()).optional(),
  lines: z.array(z.object({ id: z.string(), qty: z.number() })).optional(),
  extra: z.unknown().optional(),
  photo: z.instanceof(Blob).optional(),
});
export type Site = z.output<typeof Site>;

export const site = (id: string, fields: Partial<Site> = {}): Site => ({ id, name: id, ...fields });

/** Holds each kind of value that is stored with a tag or an escape. */
export const RICH = site('rich', {
  name: 'Zoë \u0000 \uf8ff 🎒',
  visited: new Date('2026-01-02T03:04:05.006Z'),
  address: { street: 'Quay', zip: '01234' },
  findings: ['rust', ''],
  lines: [{ id: 'l1', qty: 0.1 }],
  extra: { map: new Map([['a', new Set([1n, 2n])]]), $date: 'not a tag', nothing: null },
});

/** A file with `text` after bytes that are not UTF-8. */
export const photo = (text: string) =>
  new File([new Uint8Array([0xff, 0xd8, 0]), text], `${text}.jpg`, { type: 'image/jpeg', lastModified: 1 });

/** Records by key, with their photos read, since `toEqual` does not look inside a Blob. */
export async function contents(records: (Site | undefined)[]) {
  const read = async (file: Blob) => [
    (file as File).name,
    file.type,
    Buffer.from(await file.arrayBuffer()).toString('hex'),
  ];
  const entries = records.map(async (record) => [
    record?.id,
    { ...record, photo: record?.photo && (await read(record.photo)) },
  ]);
  return Object.fromEntries(await Promise.all(entries));
}
