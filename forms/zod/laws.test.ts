// @vitest-environment happy-dom
import { createFormFromSchema } from 'haversack/forms/zod';
import { describe, expect, it } from 'vitest';
import * as z4 from 'zod';
import * as z3 from 'zod/v3';
import { Random } from '../../offline/testing/simulation/random';
import { draw, enter } from '../testing/draw';
import { createSample, leavesIn, type Path, show } from '../testing/schemas';

const RUNS = Number(process.env.LAW_RUNS ?? 60);

const partAt = (form: any, path: Path) =>
  path.reduce((part, key) => (part.items ? part.items()[key] : part.fields[key]), form);

function withValue(holder: any, [key, ...rest]: Path, value: unknown): any {
  const next = rest.length > 0 ? withValue(holder[key!], rest, value) : value;
  return Array.isArray(holder) ? holder.with(key as number, next) : { ...holder, [key!]: next };
}

function entriesFor(control: any): (string | boolean)[] {
  if (control.type === 'checkbox') return [!control.checked];
  if (control.options) return [...control.options].map(({ value }) => value);
  if (control.type === 'date') return ['', '2025-03-05'];
  if (control.type === 'email') return ['', 'new@example.org'];
  return control.getAttribute('inputmode') ? ['', '7', '12'] : ['', 'new'];
}

/** What each control shows, but for white space, which an input does not show as a textarea does. */
const shownOn = ({ all }: ReturnType<typeof draw>) =>
  Object.fromEntries(
    all('[name]').map(({ name, type, checked, value }) => [
      name,
      type === 'checkbox' ? checked : value.replace(/\s/g, ''),
    ]),
  );

describe.each<[string, any]>([
  ['Zod 4', z4],
  ['Zod 3', z3],
])('with %s', (_, z) => {
  it('a record that is loaded, edited in one leaf and saved differs in that leaf alone', async () => {
    for (let seed = 1; seed <= RUNS * 5; seed++) {
      const random = new Random(seed);
      const sample = createSample(random);
      const [schema, record] = [sample.schema(z), sample.value()];
      const form: any = createFormFromSchema(schema, seed % 2 ? { initial: record } : {});
      if (seed % 2 === 0) form.load(record);
      const [path, leaf] = random.pick(leavesIn(sample, record)) ?? [];
      const value = leaf?.filled?.();
      if (path) partAt(form, path).value.set(value);
      const expected = form.dirty() ? withValue(record, path!, value) : record;
      let output: unknown;
      await form.submit((values: unknown) => (output = values));
      const story = `${seed}: ${sample.code} with ${show(record)}, and ${path?.join('.')} set to ${show(value)}`;
      expect(form.errors(), story).toEqual({});
      expect(form.record(), story).toStrictEqual(expected);
      expect(output, story).toEqual(schema.parse(expected));
    }
  });

  it('what is sent is what the screen shows, after any typing, clicking, moving of rows and resetting', async () => {
    let sent = 0;
    for (let seed = 1; seed <= RUNS; seed++) {
      const random = new Random(seed, 2);
      const sample = createSample(random);
      const [schema, record] = [sample.schema(z), sample.value()];
      const page = draw(schema, { initial: record });
      let story = `${seed}: ${sample.code} with ${show(record)}`;
      for (let steps = random.below(10); steps > 0; steps--) {
        const [what, control, button] = [
          random.below(10),
          random.pick(page.all('[name]')),
          random.pick(page.all('button[type=button]')),
        ];
        const entry = control && random.pick(entriesFor(control));
        story += `; ${what === 0 ? 'reset' : what < 4 ? button?.outerHTML : `${control?.name} = ${entry}`}`;
        if (what === 0) page.form.reset();
        else if (what < 4) button?.click();
        else if (control) enter(control, entry);
      }
      const output = await page.submit();
      if (output.errors) expect(page.texts('.hv-error'), story).not.toEqual([]);
      for (const initial of output.errors ? [] : [output, page.form.record()]) {
        const again = draw(schema, { initial });
        expect(shownOn(again), `${story} gave ${show(initial)}`).toEqual(shownOn(page));
        again.dispose();
        sent++;
      }
      page.dispose();
    }
    expect(sent).toBeGreaterThan(RUNS);
  });
});
