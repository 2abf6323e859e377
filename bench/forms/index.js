import { FieldApi, FormApi } from '@tanstack/form-core';
import * as z from 'zod';
import { createFormFromSchema } from '../../dist/forms/zod/index.js';
import { effect } from '../../dist/runtime/index.js';
import { printTable, printTarget, setChart } from '../lib/report.js';
import { median } from '../lib/stats.js';

const SIZES = [50, 500];
const SAMPLES = 15;
const SAMPLE_MS = 60;

const rule = z.string().max(5, 'Too long');
const namesOf = (size) => Array.from({ length: size }, (_, at) => `field${at}`);

// Each makes a form with the same Zod rule on every field, calls `watch(valid, dirty)` when either changes, and
// returns the function that types into a field. The peer's rules are on its fields, which is its faster way.
const LIBRARIES = {
  haversack(names, watch) {
    const form = createFormFromSchema(z.object(Object.fromEntries(names.map((name) => [name, rule]))));
    effect(() => watch(form.valid(), form.dirty()));
    return (name, text) => form.fields[name].value.set(text);
  },
  '@tanstack/form-core'(names, watch) {
    const form = new FormApi({ defaultValues: Object.fromEntries(names.map((name) => [name, ''])) });
    form.mount();
    const fields = new Map(names.map((name) => [name, new FieldApi({ form, name, validators: { onChange: rule } })]));
    for (const field of fields.values()) field.mount();
    form.store.subscribe(() => watch(form.state.isValid, !form.state.isDefaultValue));
    return (name, text) => fields.get(name).handleChange(text);
  },
};

/** Types until a field is too long, and clears it, field after field. Gives the microseconds for a keystroke. */
function createTypist(library, size) {
  const names = namesOf(size);
  let state;
  const type = LIBRARIES[library](names, (valid, dirty) => {
    state = `${valid} ${dirty}`;
  });
  const KEYSTROKES = [
    ['a', 'true true'],
    ['ab', 'true true'],
    ['abc', 'true true'],
    ['abcdef', 'false true'],
    ['', 'true false'],
  ];
  let turn = 0;
  return () => {
    const start = performance.now();
    let count = 0;
    do {
      const name = names[(turn++ * 7) % size];
      for (const [text, expected] of KEYSTROKES) {
        type(name, text);
        if (state !== expected) throw new Error(`${library} gave "${state}" for "${text}".`);
      }
      count += KEYSTROKES.length;
    } while (performance.now() - start < SAMPLE_MS);
    return ((performance.now() - start) * 1000) / count;
  };
}

export default async function run() {
  const cases = Object.keys(LIBRARIES).flatMap((library) =>
    SIZES.map((size) => ({ library, size, type: createTypist(library, size), samples: [] })),
  );
  for (let sample = -3; sample < SAMPLES; sample++) {
    for (const { type, samples } of cases) {
      const cost = type();
      if (sample >= 0) samples.push(cost);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  }
  const cost = (library, size) => median(cases.find((each) => each.library === library && each.size === size).samples);
  const [ours, peer] = Object.keys(LIBRARIES);
  printTable(
    ['A keystroke', ours, peer],
    SIZES.map((size) => [`${size} fields`, ...[ours, peer].map((library) => `${cost(library, size).toFixed(1)} µs`)]),
  );
  setChart(
    `Time for a keystroke, relative to ${peer}`,
    SIZES.map((size) => [`${size} fields`, cost(ours, size) / cost(peer, size)]),
  );
  printTarget('500 fields to 50', cost(ours, 500) / cost(ours, 50), { atMost: 2 });
  printTarget('Times faster at 500 fields', cost(peer, 500) / cost(ours, 500), { atLeast: 200 });
}
