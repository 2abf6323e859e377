import { defineFormAction, page, redirect, shape } from 'haversack/router';
import { expectTypeOf, test } from 'vitest';
import * as z from 'zod';

test("a page's view gets what its load returns", () => {
  page('/posts/:id', {
    search: shape({ page: 'number' }),
    load: async ({ params, search }) => ({ post: { id: params.id, page: search.page } }),
    view: ({ post, params }) =>
      void expectTypeOf([post, params.id] as const).toEqualTypeOf<readonly [{ id: string; page: number }, string]>(),
  });
  // @ts-expect-error: nothing is loaded
  page('/', { view: ({ post }) => post });
});

test("an action's result is read without narrowing", () => {
  const send = defineFormAction(async (data) =>
    data.has('a') ? { success: true } : data.has('b') ? redirect('/') : { error: 'No' },
  );
  expectTypeOf(send.result?.success).toEqualTypeOf<boolean | undefined>();
  expectTypeOf(send.result?.error).toEqualTypeOf<string | undefined>();
  defineFormAction((site) => expectTypeOf(site).toEqualTypeOf<{ size: number }>(), {
    schema: z.object({ size: z.number() }),
  });
});
