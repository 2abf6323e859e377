// @vitest-environment happy-dom
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { mount } from 'haversack';
import { defineCollection, exportCsv, importCsv, RecordCreate, RecordEdit, RecordView } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import * as v from 'valibot';
import { expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { enter } from '../../forms/testing/draw';

/** Opens a screen on a server that has one record. */
async function open(schema: any, stored: object, sourceOptions = {}, Screen = RecordEdit) {
  const writes: unknown[] = [];
  const fetch = async (address: any, init?: RequestInit) => {
    const request = new Request(address, init);
    if (request.method !== 'GET') writes.push(await request.json());
    return Response.json(stored);
  };
  const source = createRestSource<any>(
    createHttpClient({ baseUrl: 'http://localhost/api', fetch }),
    'things',
    sourceOptions,
  );
  const collection = defineCollection({ name: 'things', schema, source });
  onTestFinished(mount(() => Screen({ collection, id: 'a' }), document.body).dispose);
  const find = (selector: string) =>
    vi.waitUntil(() => document.querySelector(selector), { interval: 5, timeout: 10_000 });
  await find('form, dl');
  return {
    async save(entries: Record<string, string>) {
      for (const [name, text] of Object.entries(entries)) enter(await find(`[name="${name}"]`), text);
      (await find('form')).dispatchEvent(new Event('submit', { cancelable: true }));
      return vi.waitUntil(() => writes[0], { interval: 5, timeout: 10_000 });
    },
  };
}

const cents = z.codec(z.number(), z.int(), { decode: (units) => Math.round(units * 100), encode: (all) => all / 100 });
const things = (z: any) =>
  z.object({
    id: z.string(),
    l: z.array(z.object({ q: z.number(), s: z.string().trim() })),
    a: z.object({ c: z.string(), t: z.string().trim(), d: z.number().default(3) }),
  });
const trimmed = v.pipe(v.string(), v.trim());
const Valibot = v.object({
  id: v.string(),
  l: v.array(v.object({ q: v.number(), s: trimmed })),
  a: v.object({ c: v.string(), t: trimmed, d: v.optional(v.number(), 3) }),
});

it.each<[string, any, any?]>([
  ['Zod 4', things(z)],
  ['Zod 3', things(z3)],
  ['Valibot', toStandardJsonSchema(Valibot), Valibot],
])('writes only the edits, though the source parses with %s', async (_, schema, own = schema) => {
  const l = [
    { id: 71, tax: 'R7', q: 1, s: ' s' },
    { id: 72, tax: 'R1', q: 2, s: ' s' },
  ];
  const page = await open(schema, { id: 'a', l, a: { c: 'c', t: ' t ', geo: 1 } }, { schema: own });
  expect(await page.save({ 'l.0.q': '2', 'a.c': 'x' })).toEqual({
    l: [{ ...l[0], q: 2 }, l[1]],
    a: { c: 'x', t: ' t ', geo: 1 },
  });
});

it('keeps the rows apart that a source decodes and sorts', async () => {
  const rows = z.array(z.object({ p: cents })).transform((all) => all.toSorted((a, b) => a.p - b.p));
  const schema = z.object({ id: z.string(), l: rows });
  const page = await open(
    schema,
    {
      id: 'a',
      l: [
        { id: 1, p: 100 },
        { id: 2, p: 1 },
      ],
    },
    { schema },
  );
  expect(await page.save({ 'l.0.p': '2' })).toEqual({
    l: [
      { id: 2, p: 2 },
      { id: 1, p: 100 },
    ],
  });
});

const Payment = z.discriminatedUnion('k', [
  z.object({ id: z.string(), k: z.literal('card'), last: z.string(), fee: z.number().default(2) }),
  z.object({ id: z.string(), k: z.literal('bank'), iban: z.string(), fee: cents }),
]);

it('edits a record that is a union', async () => {
  const page = await open(Payment, { id: 'a', k: 'card', last: '42', fee: 2 });
  expect(await page.save({ k: 'bank', iban: 'NO1', fee: '3' })).toEqual({
    k: 'bank',
    last: null,
    iban: 'NO1',
    fee: 300,
  });
});

it("shows the fields of a record's own branch", async () => {
  await open(Payment, { id: 'a', k: 'bank', iban: 'NO1', fee: 300 }, {}, RecordView);
  const facts = [...document.querySelectorAll('dt, dd')].map((each) => each.textContent);
  expect(facts).toEqual(['K', 'bank', 'Fee', '3', 'Iban', 'NO1']);
});

it('takes the fields of all branches to CSV and back', async () => {
  const rows = [
    { id: 'a', k: 'card', last: '42', fee: 2 },
    { id: 'b', k: 'bank', iban: 'NO1', fee: 300 },
  ];
  expect(await importCsv(new TextEncoder().encode(exportCsv(rows, Payment)), Payment)).toEqual({ rows, errors: [] });
});

it("posts a codec's default as the output that it is", async () => {
  const page = await open(z.object({ id: z.int(), n: z.string(), p: cents.default(500) }), { id: 1 }, {}, RecordCreate);
  expect(await page.save({ n: 'A' })).toEqual({ n: 'A', p: 500 });
});
