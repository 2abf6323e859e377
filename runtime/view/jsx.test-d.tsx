import { computed, For, type ReadonlySignal, Show, type Signal, signal, toValue } from 'haversack';
import { expectTypeOf, it } from 'vitest';

it('infers signals', () => {
  expectTypeOf(signal(1)).toEqualTypeOf<Signal<number>>();
  expectTypeOf(signal<string>()()).toEqualTypeOf<string | undefined>();
  // @ts-expect-error: a computed is read-only
  computed(() => 1).set(2);
});

it('types props by tag', () => {
  <input type="number" value={signal(1)} maxlength={3} readOnly list="l" onInput={(e) => e.currentTarget.value} />;
  <form noValidate onSubmit={(event) => expectTypeOf(event.submitter).toEqualTypeOf<HTMLElement | null>()} />;
  <label for="a" ref={(node) => expectTypeOf(node).toEqualTypeOf<HTMLLabelElement>()} />;
  <td colSpan={2} onKeyDown={(event) => event.key} />;
  <circle r={1} stroke-width={() => 2} onClick={(event) => event.currentTarget.r} />;
  // @ts-expect-error: a div has no href
  <div href="/" />;
  // @ts-expect-error: disabled takes a boolean
  <button type="button" disabled={signal('yes')} />;
  // @ts-expect-error: markup is never set from text
  <div innerHTML="" />;
  // @ts-expect-error: an object is not a view
  <p>{{ a: 1 }}</p>;
});

it('infers the items of For and the value of Show', () => {
  const [items, account] = [signal([{ id: 1 }]), signal<{ name: string } | null>(null)];
  expectTypeOf(toValue(items)).toEqualTypeOf<{ id: number }[]>();
  <For each={items} key="id">
    {(item, index) => {
      expectTypeOf(item).toEqualTypeOf<{ id: number }>();
      expectTypeOf(index).toEqualTypeOf<ReadonlySignal<number>>();
      return item.id;
    }}
  </For>;
  <Show when={account}>{(user) => user.name}</Show>;
  <Show when={() => true}>{signal('live')}</Show>;
  // @ts-expect-error: the items have no such field
  <For each={[{ id: 1 }]} key="name" children={() => null} />;
});
