// The stored formats that are not part of syncing.
import 'fake-indexeddb/auto';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { type Build, releases, today } from './testing/builds';
import { photo, RICH, site } from './testing/site';

const Visit = z.object({
  name: z.string(),
  count: z.number(),
  done: z.boolean(),
  due: z.date().optional(),
  address: z.object({ zip: z.string() }),
  lines: z.array(z.object({ text: z.string() })),
});
const VISIT = {
  name: '=Zoë; "north",\nquay',
  count: -1234.5,
  done: true,
  due: new Date('2026-01-02T03:04:05Z'),
  address: { zip: '00501' },
  lines: [{ text: 'a' }, { text: 'b' }],
};

function createStorage() {
  const items = new Map<string, string>();
  return {
    getItem: (key: string) => items.get(key) ?? null,
    setItem: (key: string, text: string) => void items.set(key, text),
    removeItem: (key: string) => void items.delete(key),
  };
}

function openForm({ runtime, forms }: Build, schema: z.ZodObject, draft: object) {
  return runtime.createRoot((dispose) => {
    onTestFinished(dispose);
    return forms.createFormFromSchema(schema, { draft: { key: 'visit', ...draft } }) as any;
  });
}

describe.each(releases)('from $name', (old) => {
  it('restores a persisted store', () => {
    const storage = createStorage();
    function open({ store }: Build) {
      onTestFinished(store.clearStores);
      const state = () => ({ site: site('none'), flags: { kept: true, deleted: true } as object });
      return store.defineStore('settings', { state, persist: { storage, version: 2 } })();
    }
    const state = { site: RICH, flags: { kept: false } };
    open(old).$patch(state);
    expect(open(today).$snapshot()).toEqual(state);
  });

  it('restores a draft', () => {
    const storage = createStorage();
    const { fields } = openForm(old, Visit, { storage });
    for (const name of ['name', 'count', 'done', 'due'] as const) fields[name].value.set(VISIT[name]);
    fields.address.fields.zip.value.set(VISIT.address.zip);
    for (const line of VISIT.lines) fields.lines.push(line);

    const form = openForm(today, Visit, { storage });
    expect([form.restored(), form.values()]).toEqual([true, VISIT]);
  });

  it('restores a draft with a file from IndexedDB', async () => {
    const schema = z.object({ photo: z.file().optional() });
    const [key, storage] = [old.name, old.forms.createDraftDatabase()];
    const setItem = vi.spyOn(storage, 'setItem');
    openForm(old, schema, { key, storage }).fields.photo.value.set(photo('drafted'));
    await vi.waitFor(() => expect(setItem).toHaveResolved(), 30_000);

    const form = openForm(today, schema, { key, storage: today.forms.createDraftDatabase() });
    await vi.waitUntil(form.restored, 30_000);
    // Only the bytes: Node 20 clones a File as a Blob, without its name.
    expect(await form.values().photo.arrayBuffer()).toEqual(await photo('drafted').arrayBuffer());
  });

  it('reads a link', () => {
    const definitions = {
      q: { default: '' },
      page: { default: 1 },
      open: { default: false },
      from: { default: new Date(0) },
      tags: { default: [] as string[] },
      area: { default: null, schema: z.object({ x: z.number() }).nullable() },
    };
    const values = { q: 'a+b &ü#', page: 2.5, open: true, from: VISIT.due, tags: ['a,b', '100%'], area: { x: 1 } };
    const link = old.router.defineQuery(definitions).serialize(values, '/sites');
    expect(today.router.defineQuery(definitions).parse(link)).toEqual(values);
  });

  it.each(['en-US', 'de-DE'])('imports a CSV file exported for %s', async (locale) => {
    const schema = Visit.extend({ note: z.string().nullish() });
    const rows = [VISIT, { ...VISIT, due: undefined, note: null }, { ...VISIT, lines: [], note: '' }];
    const file = new Blob([old.admin.exportCsv(rows, schema, { locale })]);
    const imported = await today.admin.importCsv(file, schema, { locale });
    expect([imported.rows, imported.errors]).toEqual([rows, []]);
  });
});
