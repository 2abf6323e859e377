import { transact } from 'haversack/offline';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createCrew } from './testing/crew';
import { Random } from './testing/simulation/random';

type Sides = [base: unknown[], theirs: unknown[], mine: unknown[]];

/** One record for each case, with its list in `v`. `b` syncs second. */
async function meet(...cases: Sides[]) {
  const crew = await createCrew({}, z.looseObject({ id: z.string() }));
  const records = (side: number) => cases.map((sides, index) => ({ id: `c${index}`, v: sides[side] }));
  await crew.office.putMany(records(0));
  await crew.syncBoth();
  await crew.a.putMany(records(1));
  await crew.b.putMany(records(2));
  await crew.syncBoth();
  return { ...crew, lists: () => cases.map((_, index) => crew.b.get(`c${index}`).v) };
}

const letters = (...texts: string[]) => texts.map((text) => [...text]) as Sides;

describe('a list whose values repeat', () => {
  it('keeps all changes to different cells', async () => {
    const random = new Random(14);
    const cases = [letters('oob', 'bon', 'onb'), letters('FTTF', 'FFTT', 'TTFF')];
    while (cases.length < 400) {
      const kinds = 2 + random.below(5);
      const base = Array.from({ length: 2 + random.below(6) }, () => random.below(kinds));
      const sides: Sides = [base, [...base], [...base]];
      for (const cell of base.keys()) if (random.chance(0.7)) sides[1 + random.below(2)]![cell] = random.below(kinds);
      if (sides.some((list) => new Set(list).size < list.length)) cases.push(sides);
    }
    const { b, lists } = await meet(...cases);
    const cells = cases.map(([base, theirs, mine]) =>
      base.map((was, at) => (mine[at] === was ? theirs[at] : mine[at])),
    );
    expect([lists(), b.conflicts()]).toEqual([cells, []]);
  });

  it('merges additions, removals and moves of its distinct items, and a change that both made', async () => {
    const { b, lists } = await meet(
      letters('nnabc', 'nnaBc', 'nncab'),
      letters('nnabc', 'nnac', 'nabcz'),
      letters('nnabc', 'nnbcy', 'nnbcz'),
      letters('FF', 'FFT', 'TF'),
      letters('FTTF', 'FFTT', 'TFTF'),
    );
    expect([lists().map((list) => list.join('')), b.conflicts()]).toEqual([
      ['nncaB', 'nacz', 'nnbcyz', 'TFT', 'TFTT'],
      [],
    ]);
  });

  it('disputes the one cell that both changed', async () => {
    const { b, lists } = await meet(letters('oob', 'bon', 'onx'));
    expect(b.conflicts()).toMatchObject([{ disputes: [{ field: 'v.2', base: 'b', local: 'x', remote: 'n' }] }]);
    await b.resolve(b.conflicts()[0]!, 'local');
    await b.sync();
    expect(lists()).toEqual([[...'bnx']]);
  });

  it.each([letters('ooab', 'ooba', 'oobb'), letters('ooab', 'oobb', 'ooba')])(
    'is in dispute whole where a move may be a change of cells: %j %j %j',
    async (base, remote, local) => {
      const { b, lists } = await meet([base, remote, local]);
      expect(b.conflicts()).toMatchObject([{ disputes: [{ field: 'v', base, local, remote }] }]);
      await b.resolve(b.conflicts()[0]!, 'local');
      await b.sync();
      expect([lists(), b.conflicts()]).toEqual([[local], []]);
    },
  );
});

describe('an id that one side has twice', () => {
  const items = (...values: number[]) => values.map((t) => ({ id: 'a', t }));

  it.each<[any, number[]]>([
    ['local', [3, 9]],
    [{ id: 'c0', v: items(4, 9) }, [4, 9]],
  ])('is no reason to miss a conflict, which %j settles', async (choice, values) => {
    const { b, lists } = await meet([items(1), items(2, 9), items(3)]);
    expect(b.conflicts()).toMatchObject([{ disputes: [{ field: 'v.a.t', local: 3, remote: 2 }] }]);
    await b.resolve(b.conflicts()[0]!, choice);
    await b.sync();
    expect([lists(), b.conflicts()]).toEqual([[items(...values)], []]);
  });

  it('leaves a change to the item that was there', async () => {
    const { b, lists } = await meet([items(1), items(9, 1), items(3)], [items(1), items(3), items(9, 1)]);
    expect([lists(), b.conflicts()]).toEqual([[items(9, 3), items(9, 3)], []]);
  });
});

describe('a disputed item without an id', () => {
  it.each([
    ['Ab', 'zAb', 'A', 'zmb'],
    ['b', 'zb', undefined, 'zmb'],
  ])('is followed when the list goes on from %s to %s', async (first, next, remote, chosen) => {
    const { a, b, deviceB, syncBoth } = await meet(letters('ab', first, 'mb'));
    await a.update('c0', { v: [...next] });
    await b.update('c0', { v: ['n', ...first] });
    await syncBoth();
    const reloaded = deviceB.tab().open<any>('jobs');
    await reloaded.ready;
    const [conflict] = reloaded.conflicts();
    expect(conflict!.disputes).toMatchObject([{ base: 'a', local: 'm', remote }]);
    expect(conflict!.base.v[Number(conflict!.disputes[0]!.path[1])]).toBe('a');
    await reloaded.resolve(conflict!, 'local');
    await reloaded.sync();
    expect(reloaded.get('c0').v.toSorted()).toEqual([...chosen, 'n'].sort());
  });

  it('keeps its value through edits that were queued behind it', async () => {
    const { a, b, syncBoth } = await meet(letters('xy', 'xy', 'xy'));
    await a.update('c0', { v: [...'zx'], note: 'theirs' });
    for (const patch of [{ v: [...'xm'] }, { v: ['m'] }, { note: 'mine' }]) await b.update('c0', patch);
    await syncBoth();
    expect(b.conflicts()).toMatchObject([{ disputes: [{ local: 'm' }, { local: 'mine' }] }]);
  });

  it('is shown once, though queued edits remove both its neighbours', async () => {
    const { a, b, syncBoth } = await meet(letters('nxy', 'nxy', 'nxy'));
    await a.update('c0', { v: [...'nPQR'] });
    await b.update('c0', { v: [...'nmy'] });
    await transact(() => [b.update('c0', { v: [...'my'] }), b.update('j', { note: 'added' })]);
    await b.update('c0', { v: ['m'] });
    await syncBoth();
    expect(b.conflicts()).toMatchObject([{ local: { v: [...'mR'] }, remote: { v: [...'PQR'] } }]);
  });

  it('stays removed though a queued edit takes out another that was put in its place', async () => {
    const { a, b, syncBoth } = await meet(letters('x', 'x', 'x'));
    await a.update('c0', { v: ['X'] });
    await b.update('c0', { v: [] });
    await transact(() => [b.update('c0', { v: ['n'] }), b.update('j', { note: 'added' })]);
    await b.update('c0', { v: [] });
    await syncBoth();
    expect(b.conflicts()).toMatchObject([{ disputes: [{ base: 'x', local: undefined, remote: 'X' }] }]);
  });

  it("is settled by removing the server's version, also behind an edit that settles another field", async () => {
    const { a, b, syncBoth } = await meet(letters('xy', 'xy', 'xy'));
    await a.update('c0', { v: [...'Xy'], note: 'theirs' });
    await b.update('c0', { v: ['y'], note: 'mine' });
    await syncBoth();
    for (const patch of [{ note: 'ours' }, { v: ['y'] }]) await b.update('c0', patch);
    await syncBoth();
    expect([b.get('c0').v, b.conflicts()]).toEqual([['y'], []]);
  });

  it('is not settled by a change to a new neighbour, and is by one to itself', async () => {
    const { a, b, syncBoth } = await meet(letters('ab', 'Ab', 'mb'));
    await a.update('c0', { v: [...'zAb'] });
    await syncBoth();
    await b.update('c0', { v: [...'yAb'] });
    await syncBoth();
    expect(b.conflicts()).toMatchObject([{ disputes: [{ local: 'm', remote: 'A' }] }]);
    await b.update('c0', { v: [...'yxb'] });
    await syncBoth();
    expect([b.conflicts(), b.discarded()]).toMatchObject([[], [{ changes: [{ to: 'm' }] }]]);
  });
});

it.each([undefined, 'mine'])('a disputed removal is listed once a field of its item is set to %s', async (text) => {
  const { a, b, syncBoth } = await createCrew();
  const line = { id: 'l1', qty: 1 };
  const other = { id: 'l2', qty: 2 };
  await a.update('j', { lines: [{ ...line, text: 'theirs' }, other] });
  await b.update('j', { lines: [other] });
  await syncBoth();
  expect(b.conflicts()).toHaveLength(1);
  await b.update('j', { lines: [text ? { ...line, text } : line, other] });
  await syncBoth();
  expect([b.conflicts(), b.discarded()]).toMatchObject([
    [],
    [{ reason: 'superseded', changes: [{ field: 'lines.l1' }] }],
  ]);
});
