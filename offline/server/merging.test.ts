import fc from 'fast-check';
import { increment } from 'haversack/model';
import { createId } from 'haversack/offline';
import { createSyncServer, type SyncServer } from 'haversack/offline/server';
import { beforeAll, describe, expect, it } from 'vitest';
import * as z from 'zod';
import { authenticate, newDatabase } from '../testing/harness';
import { connect, create, mutation, refused, remove, update } from './testing/client';

let server: SyncServer<any>;
beforeAll(async () => {
  const schema = z.object({ id: z.string(), value: z.unknown().optional(), stock: z.number().min(0).optional() });
  server = await createSyncServer({ database: await newDatabase(), authenticate, collections: { sites: { schema } } });
  return () => server.close();
});

/** Sends two whole-value changes of `base`, as any device of format 1 does. `theirs` arrives first. */
async function merge(base: unknown, theirs: unknown, mine: unknown, more = {}) {
  const [ann, id] = [connect(server), createId()];
  await ann.apply(create({ id, value: base }));
  await ann.apply(update(id, 'value', base, theirs));
  const { results } = (await ann.push({ ...mutation(update(id, 'value', base, mine)), ...more })).body.outcomes[0];
  return { value: results[0].record.value, conflicts: results[0].conflicts?.map((path: string[]) => path.join('.')) };
}
const item = (id: string, more = {}) => ({ id, ...more });
const items = (ids: string) => [...ids].map((id) => item(id));

describe('a list without ids', () => {
  it.each<[string, any, any, any, any]>([
    ['two appends', [], ['rust'], ['crack'], ['rust', 'crack']],
    ['two lists begun', undefined, ['rust'], ['crack'], ['rust', 'crack']],
    ['two lists begun from null', null, ['rust'], ['crack'], ['rust', 'crack']],
    ['a removal and an append', [...'ab'], ['b'], [...'abc'], [...'bc']],
    ['two removals', [...'abc'], [...'bc'], [...'ab'], ['b']],
    ['the same removal', [...'ab'], ['a'], ['a'], ['a']],
    ['the same addition', ['a'], [...'ax'], [...'axy'], [...'axy']],
    ['an addition of what they swapped in', ['a'], ['x'], [...'ax'], ['x']],
    ['a swap for what they added', ['a'], [...'ax'], ['x'], ['x']],
    ['the same change, with their addition in front', ['a'], [...'yx'], ['x'], [...'yx']],
    ['a value once more', ['ok'], ['ok', 'x'], ['ok', 'ok'], ['ok', 'x', 'ok']],
    ['removals of equal values', [...'xyx'], [...'yx'], [...'xy'], ['y']],
    ['changes to different items', [...'abc'], [...'Abc'], [...'abC'], [...'AbC']],
    ['changes to neighbours', [...'ab'], [...'Ab'], [...'aB'], [...'AB']],
    ['ticks in a row of boxes', [false, false, false], [true, false, false], [false, false, true], [true, false, true]],
    ['a change beside an insertion', ['rust', 'leak'], ['new', 'rusty', 'leak'], ['rust'], ['new', 'rusty']],
    ['a move and a change', [...'abc'], [...'cab'], [...'abC'], [...'Cab']],
    ['a move and an append', [...'abc'], [...'cab'], [...'abcd'], [...'cabd']],
    ['nulls and zeros', [null, 0], [null, 0, ''], [0], [0, '']],
  ])('merges %s', async (_, base, theirs, mine, value) => {
    expect(await merge(base, theirs, mine)).toEqual({ value });
  });

  it.each<[string, any, any, any, any]>([
    ['two changes', [...'ab'], [...'aB'], [...'aßc'], [...'aBc']],
    ['a change and a removal', [...'ab'], ['a'], [...'aB'], ['a']],
    ['a removal and a change', [...'ab'], [...'aB'], ['a'], [...'aB']],
    ['changes to two fields', [0, { a: 1, b: 1 }], [0, { a: 2, b: 1 }], [0, { a: 1, b: 2 }], [0, { a: 2, b: 1 }]],
  ])('names the item for %s of it, and takes the rest', async (_, base, theirs, mine, value) => {
    expect(await merge(base, theirs, mine)).toEqual({ value, conflicts: ['value.1'] });
  });
});

describe('a list with ids', () => {
  it.each<[string, any, any, any, any]>([
    ['fields of one item', [item('a')], [item('a', { x: 1 })], [item('a', { y: 2 })], [item('a', { x: 1, y: 2 })]],
    ['two replacements', items('ab'), items('ac'), items('ad'), items('acd')],
    ['two moves', items('abcde'), items('bcade'), items('eabcd'), items('ebcad')],
    ['a move and a removal', items('abc'), items('ab'), items('cab'), items('ab')],
    [
      'a move and an edit',
      items('abc'),
      [...items('ab'), item('c', { x: 1 })],
      items('cab'),
      [item('c', { x: 1 }), ...items('ab')],
    ],
    ['an insertion after a removed item', items('abc'), items('ac'), items('abxc'), items('axc')],
    [
      'lists inside an item',
      [item('a', { t: [] })],
      [item('a', { t: [1] })],
      [item('a', { t: [2] })],
      [item('a', { t: [1, 2] })],
    ],
    ['ids that repeat', items('aa'), items('aab'), items('a'), items('ab')],
  ])('merges %s', async (_, base, theirs, mine, value) => {
    expect(await merge(base, theirs, mine)).toEqual({ value });
  });

  it('names the item and the field in dispute', async () => {
    const [base, theirs, mine] = [[item('a', { x: 0 })], [item('a', { x: 1 })], [item('a', { x: 2, y: 2 }), item('b')]];
    expect(await merge(base, theirs, mine)).toEqual({
      value: [item('a', { x: 1, y: 2 }), item('b')],
      conflicts: ['value.a.x'],
    });
    expect(await merge(base, [], mine)).toEqual({ value: [item('b')], conflicts: ['value.a'] });
    expect(await merge(base, theirs, [])).toEqual({ value: theirs, conflicts: ['value.a'] });
  });
});

it('stores any change of a list as it was made, when the other side has only appended or made the same', async () => {
  const list = fc.array(
    fc.oneof(fc.integer({ min: 0, max: 3 }), fc.record({ id: fc.constantFrom(...'abcd'), n: fc.nat(2) })),
  );
  await fc.assert(
    fc.asyncProperty(list, list, async (base, mine) => {
      const { value, conflicts } = await merge(base, [...base, 'theirs'], mine);
      expect([value.filter((each: unknown) => each !== 'theirs'), value.length, conflicts]).toEqual([
        mine,
        mine.length + 1,
        undefined,
      ]);
      expect(await merge(base, mine, mine)).toEqual({ value: mine });
    }),
    { seed: 14, numRuns: 150 },
  );
});

it.each<[string, any, any]>([
  ['a value', 10, 9],
  ['a removal from a list', [...'ab'], ['b']],
  ['an addition to a list', [], ['a']],
])('makes a conflict of %s that a transaction shares with someone else', async (_, base, both) => {
  expect(await merge(base, both, both, { atomic: true })).toEqual({ value: both, conflicts: [''] });
});

it('refuses a transaction that deletes what someone else has deleted', async () => {
  const ticket = { id: createId() };
  expect(await connect(server).apply(remove(ticket), create({ id: createId() }))).toMatchObject(refused('conflict'));
});

it('adds increments in server code, where the schema checks the sum', async () => {
  const sites = server.collection('team', 'sites');
  const { id } = await sites.put({ id: createId(), stock: 0.1 });
  await Promise.all([0.2, 1].map((by) => sites.update(id, { stock: increment(by) })));
  await expect(sites.update(id, { stock: increment(-2) })).rejects.toMatchObject({ code: 'sync/invalid' });
  expect((await sites.get(id)).stock).toBe(1.3);
});

it('names the list, not an index, when an edit that had a conflict comes again as a fold', async () => {
  const [ann, id] = [connect(server), createId()];
  await ann.apply(create({ id, value: ['x'] }));
  const edit = mutation(update(id, 'value', ['y', 'x'], ['z', 'x']));
  const fold = { id: edit.id, edits: [update(id, 'value', ['x', 'y'], ['z', 'x'])], folds: [createId()] };
  const conflictsOf = async (sent: object) => (await ann.push(sent)).body.outcomes[0].results[0].conflicts;
  expect([await conflictsOf(edit), await conflictsOf(fold), await conflictsOf(edit)]).toEqual([
    [['value', '0']],
    [['value']],
    [['value', '0']],
  ]);
});
