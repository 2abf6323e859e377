// Devices that are sent only some records, and only some fields of those.
import { defineModel } from 'haversack/model';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { authenticate, createDevice, startServer } from '../testing/harness';
import { idsOf, problemsOf } from '../testing/shop';

const model = defineModel({
  jobs: {
    schema: z.object({
      id: z.string(),
      crew: z.string(),
      note: z.string().optional(),
      cost: z.number(),
      margin: z.number().default(0),
      parts: z.array(z.object({ id: z.string(), qty: z.number(), price: z.number().optional() })).optional(),
    }),
  },
  tasks: {
    schema: z.object({ id: z.string(), job: z.string(), text: z.string().optional() }),
    references: { job: { to: 'jobs', onDelete: 'cascade' } },
  },
});

const PARTS = [{ id: 'p', qty: 1, price: 9 }];

async function start() {
  const session = { crews: ['red'], seesMoney: false };
  const money = { canRead: ({ seesMoney }: typeof session) => seesMoney };
  const server = await startServer({
    model,
    authenticate: (request) => ({ ...authenticate(request), ...session }),
    rules: {
      jobs: {
        scope: ({ crews }: typeof session) => ({ crew: crews }),
        fields: { cost: money, margin: money, 'parts.price': money },
      },
      tasks: { scope: ({ crews }: typeof session) => ({ 'job.crew': crews }) },
    },
  });
  const [jobs, tasks] = [server.collection('team', 'jobs'), server.collection('team', 'tasks')];
  await jobs.putMany(['red', 'blue'].map((crew) => ({ id: crew, crew, cost: 70, margin: 5, parts: PARTS })));
  await tasks.putMany(['red', 'blue'].map((job) => ({ id: `${job} task`, job })));
  const device = createDevice(server);
  const db = device.tab().openModel(model);
  await db.sync();
  const held = () => [...idsOf(db.jobs.items()), ...idsOf(db.tasks.items())].sort();
  return { session, jobs, tasks, device, db, held };
}

describe('a scope', () => {
  test('brings and takes a record with its children, when it or the user changes', async () => {
    const { session, jobs, db, held } = await start();
    expect(held()).toEqual(['red', 'red task']);
    await jobs.update('blue', { crew: 'red' });
    await jobs.update('red', { crew: 'green' });
    await db.sync();
    expect(held()).toEqual(['blue', 'blue task']);
    session.crews = ['green'];
    await db.sync();
    expect(held()).toEqual(['red', 'red task']);
  });

  test('keeps what was typed for a record that has left, which can be sent once it is back', async () => {
    const { jobs, tasks, db, held } = await start();
    await db.jobs.update('red', { note: 'Done' });
    await db.tasks.put({ id: 'extra', job: 'red', text: 'Swept' });
    await jobs.update('red', { crew: 'blue' });
    await db.sync();
    expect([held(), (await jobs.get('red')).note, await tasks.get('extra')]).toEqual([[], undefined, undefined]);
    expect([...db.jobs.rejected(), ...db.tasks.rejected()]).toMatchObject([
      { code: 'sync/forbidden', record: { note: 'Done' } },
      { record: { text: 'Swept' } },
    ]);

    await jobs.update('red', { crew: 'red' });
    await db.sync();
    await db.jobs.retry(db.jobs.rejected()[0]!);
    await db.tasks.retry(db.tasks.rejected()[0]!);
    await db.sync();
    expect([await jobs.get('red'), await tasks.get('extra')]).toMatchObject([{ note: 'Done' }, { text: 'Swept' }]);
    expect(problemsOf(db)).toEqual([]);
  });
});

describe('a hidden field', () => {
  const SHOWN = { id: 'red', crew: 'red', parts: [{ id: 'p', qty: 1 }] };

  test('is not on the device, and stays whole through edits that lack it', async () => {
    const { jobs, device, db } = await start();
    expect([db.jobs.items(), db.jobs.hidden().sort()]).toEqual([[SHOWN], ['cost', 'margin', 'parts.price']]);
    db.dispose();
    const again = device.tab().openModel(model);
    await again.jobs.update('red', { note: 'Done' });
    await again.jobs.put({ ...again.jobs.get('red')!, parts: [{ id: 'p', qty: 2 }] });
    await expect(again.jobs.update('red', { note: 5 as any })).rejects.toMatchObject({ code: 'offline/invalid' });
    await again.sync();
    expect(again.jobs.items()).toEqual([{ ...SHOWN, note: 'Done', parts: [{ id: 'p', qty: 2 }] }]);
    expect(await jobs.get('red')).toMatchObject({ note: 'Done', cost: 70, margin: 5, parts: [{ qty: 2, price: 9 }] });
    expect(problemsOf(again)).toEqual([]);
  });

  test('is no conflict for a deletion, of an item or of the record', async () => {
    const { jobs, db } = await start();
    await db.jobs.update('red', { parts: [] });
    await db.sync();
    expect((await jobs.get('red')).parts).toEqual([]);
    await jobs.update('red', { cost: 80 });
    await db.jobs.remove('red');
    await db.sync();
    expect([await jobs.get('red'), problemsOf(db)]).toEqual([undefined, []]);
  });

  test('comes and goes with the permission', async () => {
    const { session, db } = await start();
    session.seesMoney = true;
    await db.sync();
    expect([db.jobs.items(), db.jobs.hidden()]).toEqual([[{ ...SHOWN, cost: 70, margin: 5, parts: PARTS }], []]);
    session.seesMoney = false;
    await db.sync();
    expect(db.jobs.items()).toEqual([SHOWN]);
  });
});
