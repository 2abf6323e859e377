// @vitest-environment happy-dom
import { createFormFromSchema } from 'haversack/forms/zod';
import { beforeEach, describe, expect, it } from 'vitest';
import * as z from 'zod';

beforeEach(() => localStorage.clear());

const [rope, tent, axe, map] = ['Rope', 'Tent', 'Axe', 'Map'].map((item, at) => ({ id: at + 1, item, qty: 1 }));
const line = { item: z.string(), qty: z.number() };
const nine = { ...tent, qty: 9 };

function open(schema: any, how: string, record: object): any {
  const form = createFormFromSchema(schema, { draft: 'kit', initial: how === 'initial' ? record : undefined } as any);
  if (how === 'load') form.load(record as never);
  return form;
}
async function saved(form: any) {
  await form.submit(() => {});
  return form.record();
}

describe.each(['initial', 'load'])('a draft over a record from %s', (how) => {
  describe.each([
    ['named', { id: z.number(), ...line }],
    ['unnamed', line],
  ])('with %s ids', (_, row) => {
    const Kit = z.object({ lines: z.array(z.object(row)) });
    const kit = (lines: unknown[]) => open(Kit, how, { id: 1, lines });
    const editTent = () => kit([rope, tent, axe]).fields.lines.items()[1].fields.qty.value.set(9);

    it.each([
      ['deleted', [tent, axe], [nine, axe]],
      ['added', [map, rope, tent, axe], [map, rope, nine, axe]],
      ['moved', [tent, axe, rope], [nine, axe, rope]],
    ])('follows its row when another was %s', async (_, lines, expected) => {
      editTent();
      kit(lines);
      expect((await saved(kit(lines))).lines).toEqual(expected);
    });

    it('keeps only the edited row when all have gone', () => {
      editTent();
      expect(kit([]).values().lines).toMatchObject([{ item: 'Tent', qty: 9 }]);
    });

    it('finds its row in a fresher record', async () => {
      editTent();
      const form = open(Kit, 'initial', { id: 1, lines: [axe] });
      form.load({ id: 1, lines: [map, tent, axe] });
      expect((await saved(form)).lines).toEqual([map, nine, axe]);
    });

    it('follows a row inside a row', async () => {
      const Trip = z.object({ bags: z.array(Kit) });
      const first = open(Trip, how, { bags: [{ id: 7, lines: [rope, tent, axe] }] });
      first.fields.bags.items()[0].fields.lines.items()[1].fields.qty.value.set(9);
      const other = { id: 6, lines: [map] };
      const form = open(Trip, how, { bags: [other, { id: 7, lines: [tent, axe] }] });
      expect((await saved(form)).bags).toEqual([other, { id: 7, lines: [nine, axe] }]);
    });
  });

  it.each([
    [
      [tent, axe],
      [nine, axe],
    ],
    [
      [rope, { ...tent, item: 'Tarp' }, axe],
      [rope, { ...nine, item: 'Tarp' }, axe],
    ],
  ])('matches rows that were stored by position', async (lines, expected) => {
    const field = (value: unknown, was = value) => ({ entry: { value }, was: { value: was } });
    const rows = [rope, nine, axe].map((row) => ({
      fields: Object.entries({ item: field(row?.item), qty: field(row?.qty, 1) }),
    }));
    const edits = { fields: [['lines', { rows, sources: [0, 1, 2], arranged: false }]] };
    localStorage.setItem('haversack:draft:kit', JSON.stringify({ format: 1, edits }));
    const form = open(z.object({ lines: z.array(z.object(line)) }), how, { id: 1, lines });
    expect((await saved(form)).lines).toEqual(expected);
  });
});
