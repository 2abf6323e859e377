import { Await, defer, defineCapability, inspect, map, match, mount, resource, signal } from 'haversack';
import { expectTypeOf, test } from 'vitest';

test('values reach the functions that draw them', () => {
  const sites = signal([{ id: 1, name: 'a' }]);
  <Await promise={Promise.resolve(1)}>{(value) => value.toFixed()}</Await>;
  <Await promise={async () => 'a'} then={(value) => value.trim()} />;
  match(
    resource(async () => 1),
    (now) => now.status === 'ready' && now.value.toFixed(),
  );
  match(sites, (all) => all.length);
  map(sites, 'id', (site) => site().name);
  map(sites(), (site) => site.id);
  // @ts-expect-error: a live list's item must be called
  map(sites, (site) => site.id);
  inspect(sites, signal(1), (values) => expectTypeOf(values).toEqualTypeOf<unknown[]>());
});

test('a deferred component keeps its props', () => {
  const Chart = defer(async () => ({ default: (props: { size: number }) => props.size }));
  <Chart size={1} />;
  // @ts-expect-error: size is a number
  <Chart size="big" />;
  const Plain = defer(async () => ({ default: () => 'text' }));
  <p>
    {Plain}
    <Plain />
  </p>;
});

test('caps take capabilities of any type', () => {
  mount('', document.body, {
    caps: [
      [defineCapability<Console>('Log'), () => console],
      [defineCapability<number>('Size'), () => 1],
    ],
  });
  // @ts-expect-error: not a console
  mount('', document.body, { caps: [[defineCapability<Console>('Log'), () => 42]] });
});
