import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { defineModel } from 'haversack/model';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { createDevice, startServer } from '../../offline/testing/harness';

const Job = v.object({
  id: v.number(),
  number: v.pipe(v.number(), v.minValue(100)),
  made: v.pipe(v.string(), v.isoTimestamp()),
  parent: v.nullable(v.number()),
});

test('a schema that does not tell its types is refused', () => {
  expect(() => defineModel({ jobs: { schema: Job } })).toThrow(
    expect.objectContaining({ code: 'model/bad-option', message: expect.stringContaining('toStandardJsonSchema') }),
  );
});

test('a Valibot schema with JSON Schema has its keys, stamps, sequences and blanks', async () => {
  const model = defineModel({
    jobs: {
      schema: toStandardJsonSchema(Job),
      generated: { number: 'sequence', made: 'createdAt' },
      references: { parent: { to: 'jobs', onDelete: 'unset' } },
    },
  });
  const server = await startServer({ model });
  const db = createDevice(server).tab().openModel(model);
  const id = db.jobs.newKey();
  await db.jobs.put({ id, parent: null });
  await db.jobs.put({ parent: id });
  await db.sync();
  const jobs = server.collection('team', 'jobs');
  await jobs.remove(1);
  expect(await jobs.list()).toEqual([{ id: 2, number: 101, made: expect.stringMatching(/Z$/), parent: null }]);
});
