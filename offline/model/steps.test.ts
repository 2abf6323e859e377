// A hook sees each step of a choice or a flag, wherever in the record that is.
import { defineModel } from 'haversack/model';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { createDevice, startServer } from '../testing/harness';
import { problemsOf } from '../testing/shop';

const s = z.enum(['open', 'shipped', 'delivered']);

async function start(d: z.ZodType, first: unknown) {
  const model = defineModel({ o: { schema: z.object({ id: z.string(), note: z.string().optional(), d }) } });
  const seen: unknown[] = [];
  const server = await startServer({
    model,
    rules: { o: { beforeWrite: ({ after }: any) => void seen.push(after.d) } },
  });
  const office = server.collection('team', 'o');
  await office.put({ id: 'o', d: first });
  const db: any = createDevice(server).tab().openModel(model);
  await db.sync();
  return { db, office, seen };
}

describe.each<[string, z.ZodType, (s: string) => unknown]>([
  ['an object', z.object({ s }), (s) => ({ s })],
  ['an object that comes and goes', z.object({ s }).optional(), (s) => (s === 'shipped' ? { s } : undefined)],
  ['the item of a list', z.array(z.object({ id: z.string(), s })), (s) => [{ id: 'a', s }]],
  ['an item without an id', z.array(z.object({ s })), (s) => [{ s }]],
  ['a record', z.record(z.string(), z.object({ on: z.boolean() })), (s) => ({ a: { on: s === 'shipped' } })],
])('in %s', (_, schema, wrap) => {
  test('a step is sent by itself, and the typing before it as one', async () => {
    const { db, seen } = await start(schema, wrap('open'));
    for (let at = 0; at < 12; at++) await db.o.update('o', { note: String(at) });
    for (const step of ['shipped', 'delivered']) await db.o.update('o', { d: wrap(step) });
    await db.sync();
    expect(seen).toEqual(['open', 'open', 'shipped', 'delivered'].map(wrap));
  });

  test("a step that is taken back leaves someone else's", async () => {
    const { db, office } = await start(schema, wrap('open'));
    await office.update('o', { d: wrap('shipped') });
    for (const step of ['shipped', 'open']) await db.o.update('o', { d: wrap(step) });
    await db.sync();
    expect([(await office.get('o')).d, problemsOf(db)]).toEqual([wrap('shipped'), []]);
  });
});

test('the typing beside a nested choice is folded', async () => {
  const { db, seen } = await start(z.object({ s, text: z.string() }), { s: 'open', text: '' });
  for (let at = 0; at < 12; at++) await db.o.update('o', { d: { s: 'open', text: String(at) } });
  await db.sync();
  expect(seen).toHaveLength(2);
});
