import { createRouter, defineQuery, defineRoute, shape, useParams, useQueryState } from 'haversack/router';
import { expectTypeOf, it } from 'vitest';
import * as z from 'zod';

it('types params from the path, and data from the loader', () => {
  expectTypeOf(useParams<'/a/:id/:tab?/*rest'>()()).toEqualTypeOf<{
    readonly id: string;
    readonly tab?: string;
    readonly rest: string;
  }>();
  createRouter({
    routes: [
      { path: '/a/:id', view: ({ params }) => params.id.trim() },
      // @ts-expect-error: the path has no such param
      { path: '/b/:id', view: ({ params }) => params.code },
      defineRoute({
        path: '/c/:code',
        search: shape({ page: 'number', tag: 'string?' }),
        loader: async ({ params, search }) => ({ code: params.code, page: search.page }),
        view({ data, search }) {
          expectTypeOf(data()).toEqualTypeOf<{ code: string; page: number }>();
          expectTypeOf(search()).toEqualTypeOf<{ page: number; tag: string | undefined }>();
          return null;
        },
      }),
    ],
  });
});

it('types a parameter from its schema', () => {
  expectTypeOf(useQueryState('s', 'open', { schema: z.enum(['open', 'shut']) })()).toEqualTypeOf<'open' | 'shut'>();
  expectTypeOf(useQueryState('ids', [], { schema: z.array(z.number()) })()).toEqualTypeOf<number[]>();
  expectTypeOf(useQueryState('at', null, { schema: z.date().nullable() })()).toEqualTypeOf<Date | null>();
  const query = defineQuery({ page: { default: 1 }, tags: { default: [] } });
  expectTypeOf(query.parse('')).toEqualTypeOf<{ page: number; tags: string[] }>();
  // @ts-expect-error: a page is a number
  query.serialize({ page: '2' });
});
