import type { Signal } from 'haversack';
import { useQueryState, useQueryStates } from 'haversack/router';
import { expectTypeOf, it } from 'vitest';

it('types a parameter by its default', () => {
  const zoom = useQueryState('zoom', 3);
  const debug = useQueryState('debug', false);
  const tags = useQueryState('tags', []);
  const q = useQueryState('q', '', { serialize: (value) => value, deserialize: (text) => text });
  const ids = useQueryState('ids', [], { deserialize: (text: string) => text.split(',').map(Number) });
  expectTypeOf(zoom).toEqualTypeOf<Signal<number>>();
  expectTypeOf(debug).toEqualTypeOf<Signal<boolean>>();
  expectTypeOf(tags).toEqualTypeOf<Signal<string[]>>();
  expectTypeOf(q).toEqualTypeOf<Signal<string>>();
  expectTypeOf(ids).toEqualTypeOf<Signal<number[]>>();
  // @ts-expect-error: a number parameter takes no text
  zoom.set('close');
});

it('types a group of parameters', () => {
  const { q, on, tags, at } = useQueryStates({
    q: { default: '', history: 'push' },
    on: { default: false },
    tags: { default: [] },
    at: { default: new Date(), serialize: (date) => date.toISOString(), deserialize: (text) => new Date(text) },
  });
  expectTypeOf(q).toEqualTypeOf<Signal<string>>();
  expectTypeOf(on).toEqualTypeOf<Signal<boolean>>();
  expectTypeOf(tags).toEqualTypeOf<Signal<string[]>>();
  expectTypeOf(at).toEqualTypeOf<Signal<Date>>();
});
