import { createHttpClient, createResource } from 'haversack/http';
import { expectTypeOf, it } from 'vitest';
import * as z from 'zod';

const http = createHttpClient({ fetch });

it("types a body by the schema's output", () => {
  expectTypeOf(http.get('a', { schema: z.string().transform(Number) })).toEqualTypeOf<Promise<number>>();
  expectTypeOf(http.post('a', {})).toEqualTypeOf<Promise<unknown>>();
  // @ts-expect-error: an object is no query parameter
  void http.get('a', { params: { where: {} } });
});

it("infers a resource's key and value", () => {
  const name = createResource(
    ({ key, signal }) => {
      expectTypeOf(key).toEqualTypeOf<readonly ['users', number]>();
      return http.get(`users/${key[1]}`, { signal, schema: z.string() });
    },
    { key: () => ['users', Math.random()] },
  );
  expectTypeOf(name()).toEqualTypeOf<string | undefined>();
  const status = name.status();
  if (status.status === 'ready') expectTypeOf(status.value).toEqualTypeOf<string>();
  // @ts-expect-error: the value is text
  name.mutate(1);
});
