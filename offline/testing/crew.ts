import * as z from 'zod';
import { createDevice, newDatabase, startServer } from './harness';

export const Job = z.object({
  id: z.string(),
  name: z.string().min(1),
  note: z.string().exactOptional(),
  count: z.number().min(0).optional(),
  unsafe: z.boolean().optional(),
  findings: z.array(z.string()).optional(),
  lines: z.array(z.object({ id: z.string(), qty: z.number(), text: z.string().optional() })).optional(),
  answers: z.record(z.string(), z.string()).optional(),
  due: z.date().optional(),
  photo: z.instanceof(Blob).optional(),
});

export const JOB = {
  id: 'j',
  name: 'Job',
  count: 10,
  unsafe: false,
  findings: [] as string[],
  lines: [
    { id: 'l1', qty: 1 },
    { id: 'l2', qty: 2 },
  ],
};

/** Two people's devices that both have `JOB`. `options` are those of `b`'s store. */
export async function createCrew(options: any = {}, schema: any = Job) {
  const database = await newDatabase();
  const collections = { jobs: { schema } };
  const server = await startServer({ database, collections });
  const office = server.collection('team', 'jobs');
  await office.put(JOB);
  const [deviceA, deviceB] = [createDevice(server, 'ann'), createDevice(server, 'bo')];
  const [a, b] = [deviceA.tab().open<any>('jobs'), deviceB.tab().open<any>('jobs', options)];
  /** `a` gets in first. */
  const syncBoth = async () => {
    for (const store of [a, b, a]) await store.sync();
  };
  await syncBoth();
  return { database, collections, server, office, deviceA, deviceB, a, b, syncBoth };
}
