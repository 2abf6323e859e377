import { type ReactiveFramework, setExpect, testSuite } from 'reactive-framework-test-suite';
import { describe, expect, it } from 'vitest';
// The production build, since some cases write inside a computed, which the development build refuses.
import { batch, computed, createRoot, effect, signal, untrack } from '../../dist/runtime/index.js';

const haversack: ReactiveFramework = {
  signal(value) {
    const read = signal(value);
    return { read, write: read.set };
  },
  computed: (fn) => ({ read: computed(fn) }),
  effect,
  batch,
  untracked: untrack,
  run: (fn) =>
    createRoot((dispose) => {
      fn();
      // Some cases leave behind a cleanup that throws on purpose.
      try {
        dispose();
      } catch {}
    }),
};

setExpect(expect);

// A case that would skip itself throws, and so fails here.
describe.each(testSuite)('$section', ({ cases, type }) => {
  it.each(Object.entries(cases))('%s', (_name, run) => {
    let answer: unknown;
    haversack.run(() => {
      answer = run(haversack);
    });
    // These cases describe a design choice and accept any; the snapshot holds ours still.
    if (type === 'behavioral') expect(answer).toMatchSnapshot();
  });
});
