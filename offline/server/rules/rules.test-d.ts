import { defineModel } from 'haversack/model';
import { createSyncServer } from 'haversack/offline/server';
import { expectTypeOf, test } from 'vitest';
import * as z from 'zod';

const Job = z.object({ id: z.int(), crew: z.string(), cost: z.number() });
const model = defineModel({
  jobs: { schema: Job },
  tasks: { schema: z.object({ id: z.string(), job: z.int() }), references: { job: 'jobs' } },
});
const authenticate = () => ({ user: 'u', space: 's', crews: ['a'] });

test('rules know the records and the session', async () => {
  const server = await createSyncServer({
    model,
    authenticate,
    rules: {
      jobs: { scope: ({ crews }) => ({ crew: crews }), fields: { cost: { canRead: ({ crews }) => crews.length > 1 } } },
      tasks: {
        scope: ({ crews }) => crews.length > 1 || { 'job.crew': crews },
        async beforeWrite({ after, collection }) {
          if (after)
            expectTypeOf(await collection('jobs').get(after.job)).toEqualTypeOf<z.output<typeof Job> | undefined>();
        },
      },
    },
  });
  expectTypeOf((await server.collection('s', 'jobs').history(1))[0]?.record.cost).toEqualTypeOf<number | undefined>();
});

test('a wrong name is an error', () => {
  // @ts-expect-error no such collection
  void createSyncServer({ model, authenticate, rules: { job: {} } });
  // @ts-expect-error no such field
  void createSyncServer({ model, authenticate, rules: { jobs: { fields: { cots: {} } } } });
  // @ts-expect-error no such field of the parent
  void createSyncServer({ model, authenticate, rules: { tasks: { scope: () => ({ 'job.crow': 'a' }) } } });
});
