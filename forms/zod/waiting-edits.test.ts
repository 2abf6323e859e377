// @vitest-environment happy-dom
import { createFormFromSchema } from 'haversack/forms/zod';
import { beforeEach, expect, it } from 'vitest';
import * as z from 'zod';

beforeEach(() => localStorage.clear());

const schema = z.object({
  pay: z.discriminatedUnion('k', [
    z.object({ k: z.literal('card'), note: z.string(), no: z.string(), codes: z.array(z.string()) }),
    z.object({ k: z.literal('bank'), note: z.string(), iban: z.string() }),
  ]),
  closed: z.boolean(),
  reason: z.string().optional(),
});
const card = { k: 'card', note: '', no: '4', codes: ['a'] };
const bank = { k: 'bank', note: '', iban: 'DE' };
const record = { pay: card, closed: true, reason: 'ice' };
const open = (initial?: object): any =>
  createFormFromSchema(schema, { draft: 'pay', initial, overrides: { reason: { when: ({ closed }) => closed } } });
function reopen(loaded: object) {
  open();
  const form = open();
  form.load(loaded);
  return form;
}

it('keeps edits in a branch, and behind a condition, for a record that loads later', () => {
  const { fields } = open(record);
  fields.pay.fields.no.value.set('4242');
  fields.pay.fields.codes.push('b');
  fields.reason.value.set('snow');
  expect(reopen(record).changes()).toEqual({ pay: { no: '4242', codes: ['a', 'b'] }, reason: 'snow' });
});

it.each(['initial', 'load'])('stays on the edited branch when the record from %s has another', (how) => {
  open(record).fields.pay.fields.no.value.set('4242');
  const form = (how === 'load' ? reopen : open)({ ...record, pay: bank });
  expect(form.values().pay).toMatchObject({ k: 'card', no: '4242' });
});

it("follows the record's branch when the edit is in all of them", () => {
  open(record).fields.pay.fields.note.value.set('typed');
  expect(reopen({ ...record, pay: bank }).values().pay).toEqual({ ...bank, note: 'typed' });
});

it('opens a draft that does not name its branch', () => {
  const edits = { fields: [['pay', { fields: [['no', { entry: { value: '4242' } }]] }]] };
  localStorage.setItem('haversack:draft:pay', JSON.stringify({ format: 1, edits }));
  expect(reopen(record).changes()).toEqual({ pay: { no: '4242' } });
});

it('drops the edits that are still waiting at a reset', () => {
  open(record).fields.reason.value.set('snow');
  const form = open();
  form.reset();
  form.load(record);
  expect([form.dirty(), localStorage.length]).toEqual([false, 0]);
});
