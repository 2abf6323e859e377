// A device on last week's app, whose server has moved on.
import { defineModel } from 'haversack/model';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { createDevice, newDatabase, startServer } from '../testing/harness';
import { problemsOf } from '../testing/shop';

const Base = z.object({ id: z.int(), note: z.string().optional() });
const older = defineModel({ jobs: { schema: Base.extend({ hours: z.number() }) } });
const newer = defineModel({
  jobs: {
    schema: Base.extend({ minutes: z.number(), urgent: z.boolean() }),
    version: 2,
    migrate: ({ hours, ...rest }) => ({ ...rest, minutes: Number(hours) * 60, urgent: false }),
    revert: ({ minutes, urgent: _, ...rest }) => ({ ...rest, hours: Number(minutes) / 60 }),
  },
});

async function start() {
  const database = await newDatabase();
  const device = createDevice(await startServer({ model: older, database }));
  const db = device.tab().openModel(older);
  await db.jobs.put({ hours: 1 });
  await db.sync();
  const server = await startServer({ model: newer, database });
  device.server = server;
  const jobs = server.collection('team', 'jobs');
  await jobs.update(1, { urgent: true, note: 'From the office' });
  return { device, db, jobs };
}

test('it sends and gets records in its own shape, and leaves the newer fields whole', async () => {
  const { db, jobs } = await start();
  await db.jobs.update(1, { hours: 2 });
  await db.jobs.put({ hours: 3 });
  await db.sync();
  expect(await jobs.list()).toEqual([
    { id: 1, note: 'From the office', minutes: 120, urgent: true },
    { id: 2, minutes: 180, urgent: false },
  ]);
  expect(db.jobs.query()()).toEqual([
    { id: 1, note: 'From the office', hours: 2 },
    { id: 2, hours: 3 },
  ]);
  await db.jobs.remove(1);
  await db.sync();
  expect([await jobs.get(1), problemsOf(db)]).toEqual([undefined, []]);
});

test('its conflicts are in its own shape', async () => {
  const { db, jobs } = await start();
  await jobs.update(1, { minutes: 30 });
  await db.jobs.update(1, { hours: 2 });
  await db.sync();
  expect(db.jobs.conflicts()).toMatchObject([{ fields: ['hours'], local: { hours: 2 }, remote: { hours: 0.5 } }]);
  await db.jobs.resolve(db.jobs.conflicts()[0]!, 'local');
  await db.sync();
  expect(await jobs.get(1)).toMatchObject({ minutes: 120, urgent: true });
});

test('once it is upgraded, it gets what the older shape had no place for', async () => {
  const { device, db, jobs } = await start();
  await db.sync();
  await db.jobs.update(1, { hours: 2 });
  db.dispose();
  const upgraded = device.tab().openModel(newer);
  await upgraded.sync();
  const job = { id: 1, note: 'From the office', minutes: 120, urgent: true };
  expect([await jobs.get(1), upgraded.jobs.get(1), problemsOf(upgraded)]).toEqual([job, job, []]);
});

test('a hidden field stays hidden under its older name, and whole', async () => {
  const { definitions } = newer;
  const revert = ({ minutes, urgent: _, ...rest }: any) => ({ ...rest, hours: minutes.toFixed(0) / 60 });
  const migrate = ({ hours, ...rest }: any) => ({ ...rest, minutes: hours.toFixed(2) * 60, urgent: false });
  const model = defineModel({ jobs: { ...definitions.jobs, revert, migrate } });
  const server = await startServer({
    model,
    rules: { jobs: { fields: { minutes: { canRead: () => false } } } },
  } as any);
  const jobs = server.collection('team', 'jobs');
  await jobs.put({ minutes: 90, urgent: true, note: 'Gate' });
  const db = createDevice(server).tab().openModel(older);
  await db.sync();
  expect([db.jobs.items(), db.jobs.hidden()]).toEqual([[{ id: 1, note: 'Gate' }], ['minutes', 'hours']]);
  await db.jobs.update(1, { note: 'Fence' });
  await db.sync();
  expect([await jobs.get(1), problemsOf(db)]).toEqual([{ id: 1, minutes: 90, urgent: true, note: 'Fence' }, []]);
});
