import { resource } from 'haversack';
import {
  createAction,
  createHttpClient,
  createInfiniteResource,
  createResource,
  createRestSource,
} from 'haversack/http';
import { expectTypeOf, it } from 'vitest';
import * as z from 'zod';

it("infers an action's input, result and each resource's value", () => {
  const [names, count] = [createResource(async () => ['a']), createResource(async () => 1)];
  const add = createAction(async (name: string) => ({ id: name }), {
    optimistic: [
      { resource: names, apply: (list, name) => [...list, name] },
      { resource: count, apply: (total) => total + 1 },
    ],
    onSuccess: ({ id }, name) => id + name,
  });
  expectTypeOf(add.execute).toEqualTypeOf<(input: string) => Promise<{ id: string }>>();
  // @ts-expect-error: the resource holds a number
  createAction(() => {}, { optimistic: [{ resource: count, apply: () => 'many' }] });
});

it('infers pages, records and plain resources', async () => {
  const log = createInfiniteResource(async ({ cursor }) => ({ next: cursor + 1 }), {
    key: 'log',
    first: 0,
    next: (page) => page.next,
  });
  expectTypeOf(log()).toEqualTypeOf<{ next: number }[] | undefined>();
  const sites = createRestSource(createHttpClient(), 'sites', { schema: z.object({ id: z.string() }) });
  expectTypeOf((await sites.list()).items).toEqualTypeOf<{ id: string }[]>();
  expectTypeOf(resource(async () => 1)()).toEqualTypeOf<number | undefined>();
});
