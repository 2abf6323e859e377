import { increment } from 'haversack/offline';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createCrew } from './testing/crew';

const Any = z.looseObject({ id: z.string() });

it('a counter that two people reset has all that they add afterwards', async () => {
  const { office, a, b, syncBoth } = await createCrew();
  for (const store of [a, b]) {
    await store.update('j', { count: 0 });
    for (let count = 0; count < 12; count++) await store.update('j', { count: increment(1) });
  }
  await a.sync();
  await b.sync();
  for (const conflict of b.conflicts()) await b.resolve(conflict, 'remote');
  await syncBoth();
  expect((await office.get('j')).count).toBe(24);
});

describe('a counter that two people start', () => {
  const places = (qty: unknown) => ({ visits: qty, parts: [{ id: 'x', qty }], totals: { qty } });

  it.each([1, 3, 12])('at 0 has all that they add, in a field, an item and an object: %i each', async (times) => {
    const { office, a, b, syncBoth } = await createCrew({}, Any);
    await office.update('j', { parts: [] });
    await syncBoth();
    for (const store of [a, b]) {
      await store.update('j', places(0));
      await store.put({ id: 'new', ...places(0) });
      for (let count = 0; count < times; count++)
        for (const key of ['j', 'new']) await store.update(key, places(increment(1)));
    }
    await syncBoth();
    expect([b.get('j'), b.get('new')]).toMatchObject([places(2 * times), places(2 * times)]);
    expect([b.conflicts(), b.discarded()]).toEqual([[], []]);
  });

  it.each(['visits', 'parts', 'totals'] as const)(
    'at another number in %s counts on both sides of a conflict',
    async (field) => {
      const { a, b, syncBoth } = await createCrew({}, Any);
      const only = (qty: unknown) => ({ [field]: places(qty)[field] });
      for (const store of [a, b]) for (const qty of [5, increment(1)]) await store.update('j', only(qty));
      await syncBoth();
      expect(b.conflicts()).toMatchObject([{ local: only(6), remote: only(7) }]);
    },
  );

  it('alike takes what the second adds', async () => {
    const { office, a, b, syncBoth } = await createCrew({}, Any);
    await office.update('j', { parts: [] });
    await syncBoth();
    for (const store of [a, b]) await store.update('j', places(5));
    await b.update('j', places(increment(1)));
    await syncBoth();
    expect([b.get('j'), b.conflicts()]).toMatchObject([places(6), []]);
  });

  it('is a conflict if the 0 is a reading that nothing is added to', async () => {
    const { a, b, syncBoth } = await createCrew({}, Any);
    await a.update('j', { visits: 5 });
    await b.update('j', { visits: 0 });
    await syncBoth();
    expect(b.conflicts()).toMatchObject([{ disputes: [{ local: 0, remote: 5 }] }]);
  });
});
