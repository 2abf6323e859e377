import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createDevice, newDatabase, startServer } from './testing/harness';

const Any = z.looseObject({ id: z.string() });
const pri = z.string().default('low');
const Task = z.object({
  id: z.string(),
  n: z.number(),
  pri,
  parts: z.array(z.object({ id: z.string(), pri })),
  notes: z.array(z.object({ text: z.string(), pri })),
});
const OLD = { id: 'k', n: 0, parts: [{ id: 'x' }], notes: [{ text: 'dry' }] };
const URGENT = { pri: 'high', parts: [{ id: 'x', pri: 'high' }], notes: [{ text: 'dry', pri: 'high' }] };

describe.each([
  ['devices', Any],
  ['devices and the server', Task],
])('a default that %s have gained', (_, schema) => {
  async function setUp() {
    const database = await newDatabase();
    await (await startServer({ database, collections: { tasks: { schema: Any } } }))
      .collection('team', 'tasks')
      .put(OLD);
    const server = await startServer({ database, collections: { tasks: { schema } } });
    const [a, b] = ['ann', 'bo'].map((user) => createDevice(server, user).tab().open<any>('tasks', { schema: Task }));
    for (const store of [a, b]) await store.sync();
    return { office: server.collection('team', 'tasks'), a, b };
  }

  it.each([true, false])('is no edit of an older record, with the typed value first: %s', async (isFirst) => {
    const { office, a, b } = await setUp();
    await a.update('k', URGENT);
    await b.update('k', { n: 1 });
    for (const store of isFirst ? [a, b] : [b, a]) await store.sync();
    expect([await office.get('k'), a.conflicts(), b.conflicts()]).toEqual([{ ...OLD, ...URGENT, n: 1 }, [], []]);
  });

  it('is an edit where it is typed, and fills in a new item', async () => {
    const { a, b } = await setUp();
    await a.update('k', { pri: 'high' });
    await b.update('k', { pri: 'low', parts: [...OLD.parts, { id: 'y' }] });
    for (const store of [a, b]) await store.sync();
    expect([b.conflicts(), b.get('k').parts[1]]).toMatchObject([[{ fields: ['pri'] }], { pri: 'low' }]);
  });
});
