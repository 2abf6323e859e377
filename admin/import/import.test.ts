// @vitest-environment happy-dom
import { mount } from 'haversack';
import { CsvImport, defineCollections, SyncScreen } from 'haversack/admin';
import { createHttpClient } from 'haversack/http';
import { defineModel } from 'haversack/model';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import * as z from 'zod';
import { createDevice, startServer, URL_BASE } from '../../offline/testing/harness';

const model = defineModel({
  people: {
    schema: z.object({ id: z.int(), name: z.string(), parent: z.int().optional() }),
    references: { parent: 'people' },
  },
  tickets: { schema: z.object({ id: z.int(), name: z.string() }), generated: { id: 'sequence' } },
});

const until = <T>(find: () => T) => vi.waitUntil(find, { interval: 5, timeout: 20_000 });

async function importInto(mode: string, name: 'people' | 'tickets', csv: string) {
  const server = await startServer({ model });
  const db = createDevice(server).tab().openModel(model);
  await db.sync();
  const fetch = (address: any, init?: RequestInit) => server.fetch(new Request(address, init));
  const http = createHttpClient({ baseUrl: `${URL_BASE}/rest`, headers: { 'x-user': 'ann' }, fetch });
  const collection = defineCollections(model, mode === 'REST' ? http : db)[name];
  onTestFinished(mount(() => CsvImport({ collection }), document.body).dispose);
  const input = await until(() => document.querySelector('input[type=file]'));
  Object.defineProperty(input, 'files', { value: [new File([csv], 'rows.csv')] });
  input.dispatchEvent(new Event('change', { bubbles: true }));
  (await until(() => document.querySelector<HTMLElement>('button.hv-primary'))).click();
  await until(() => document.querySelector('.hv-banner'));
  await db.sync();
  const records = await server.collection('team', name).list();
  return { db, collection, stored: records.map(({ id, name }) => `${id} ${name}`).sort() };
}

describe.each(['REST', 'offline'])('an import into a %s source', (mode) => {
  test('gives a row without a key no number that another row has', async () => {
    const { stored } = await importInto(mode, 'people', 'id,name\n,Blank\n1,One');
    expect(stored).toEqual(['1 One', '2 Blank']);
  });

  test('loses no row to a number that a sequence gives', async () => {
    const { stored } = await importInto(mode, 'tickets', 'id,name\n,Blank\n5,Five\n2,Two\n1,One');
    expect(stored).toEqual(['1 One', '2 Two', '3 Five', '4 Blank']);
  });

  test('stores a row after the one that it refers to, and refuses only the one at fault', async () => {
    const csv = 'id,name,parent\n9,Baby,10\n10,Kid,11\n11,Mum,\n12,Lost,99\n13,Self,13';
    const { db, stored } = await importInto(mode, 'people', csv);
    expect(stored).toEqual(['10 Kid', '11 Mum', '13 Self', '9 Baby']);
    if (mode === 'REST') expect(document.querySelector('tbody')?.textContent).toBe('5ParentNo such record');
    else expect(db.people.rejected()).toMatchObject([{ key: '12', edits: [{}] }]);
  });
});

test('the sync screen shows every record of a refused transaction', async () => {
  const { db, collection } = await importInto('offline', 'people', 'id,name,parent\n1,Ann,2\n2,Bo,1');
  await db.people.putMany([
    { id: 10, name: 'Kid', parent: 11 },
    { id: 11, name: 'Mum' },
    { id: 12, name: 'Lost', parent: 99 },
  ]);
  await db.sync();
  onTestFinished(mount(() => SyncScreen({ collections: [collection] }), document.body).dispose);
  const card = await until(() => document.querySelector('article'));
  expect([...card.querySelectorAll('h3, h4')].map(({ textContent }) => textContent)).toEqual([
    'Lost People',
    'Kid',
    'Mum',
  ]);
});
