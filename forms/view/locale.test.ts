// @vitest-environment happy-dom
import { expect, it } from 'vitest';
import * as z from 'zod';
import { draw, enter } from '../testing/draw';

const options = [0.19, 0.07, 1.125];

it.each([0.07, 1.125])('chooses the option %s where the comma is decimal', async (vat) => {
  const { all, control, type, submit } = draw(z.object({ vat: z.number() }), {
    locale: 'de',
    initial: { vat: 0.19 },
    overrides: { vat: { options } },
  });
  expect([all('option').length, control('vat').value]).toEqual([4, '0.19']);
  type('vat', String(vat));
  expect([await submit(), all('option').length]).toEqual([{ vat }, 4]);
});

it('chooses several such options', async () => {
  const { all, control, submit } = draw(z.object({ vat: z.array(z.number()) }), {
    locale: 'de',
    overrides: { vat: { options, widget: 'multiselect' } },
  });
  all('option')[2].selected = true;
  control('vat').dispatchEvent(new Event('input', { bubbles: true }));
  expect(await submit()).toEqual({ vat: [1.125] });
});

it('suggests numbers as they are typed', () => {
  const overrides = { vat: { options, widget: 'suggestions' } };
  const { all } = draw(z.object({ vat: z.number() }), { locale: 'de', overrides });
  expect(all('option').map(({ value }) => value)).toEqual(['0,19', '0,07', '1,125']);
});

it.each([
  ['de', z.number(), '2,5;3;', [2.5, 3], ['2,5', '3']],
  ['de', z.int(), '2,5,', [2, 5], ['2', '5']],
  ['en', z.number(), '2.5,3,', [2.5, 3], ['2.5', '3']],
])('reads numeric tags in %s', async (locale, item, text, list, shown) => {
  const { all, submit } = draw(z.object({ list: z.array(item).meta({ widget: 'tags' }) }), { locale });
  const [box] = all('input');
  for (const key of text) enter(box, box.value + key);
  expect(all('li').map((tag) => tag.textContent.replace('×', ''))).toEqual(shown);
  expect(await submit()).toEqual({ list });
});
