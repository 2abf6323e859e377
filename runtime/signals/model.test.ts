import fc from 'fast-check';
import { batch, computed, effect, signal } from 'haversack';
import { expect, it } from 'vitest';

const SIGNALS = 4;
const index = fc.nat(1000);

/** A derived node reads `test`, then one of two lists of earlier nodes. Small results make equal values common. */
const formula = fc.record({
  test: index,
  even: fc.array(index, { maxLength: 3 }),
  odd: fc.array(index, { maxLength: 3 }),
  modulus: fc.integer({ min: 2, max: 5 }),
  throwsOn: fc.integer({ min: 0, max: 15 }),
});
const write = fc.record({ kind: fc.constant('write'), at: index, value: fc.nat(3) });
const read = fc.record({ kind: fc.constant('read'), at: index });
const step = fc.oneof(
  { weight: 3, arbitrary: write },
  read,
  fc.record({ kind: fc.constant('batch'), steps: fc.array(fc.oneof(write, write, read), { maxLength: 5 }) }),
  fc.record({ kind: fc.constant('watch'), inputs: fc.array(index, { minLength: 1, maxLength: 3 }) }),
  fc.record({ kind: fc.constant('stop'), at: index }),
  fc.record({ kind: fc.constant('await') }),
);

function evaluate({ test, even, odd, modulus, throwsOn }: any, count: number, get: (at: number) => number) {
  const inputs: number[] = get(test % count) % 2 ? odd : even;
  const sum = inputs.reduce((total, at) => total + get(at % count), 0);
  if (sum === throwsOn) throw new Error('failed');
  return sum % modulus;
}

function attempt(get: () => number) {
  try {
    return get();
  } catch (error) {
    return (error as Error).message;
  }
}

it('agrees with a model that recomputes everything, on random graphs', async () => {
  const property = fc.asyncProperty(
    fc.array(formula, { minLength: 1, maxLength: 12, size: 'max' }),
    fc.array(step, { maxLength: 40, size: 'max' }),
    async (formulas, steps) => {
      const values = Array(SIGNALS).fill(0);
      const model = (at: number): number => (at < SIGNALS ? values[at] : evaluate(formulas[at - SIGNALS], at, model));
      const nodes: any[] = values.map((value) => signal(value));
      const runs = formulas.map(() => 0);
      formulas.forEach((each, i) => {
        nodes.push(
          computed(() => {
            runs[i]++;
            return evaluate(each, SIGNALS + i, (at) => nodes[at]());
          }),
        );
      });
      const expected = (inputs: number[]) => inputs.map((at) => attempt(() => model(at % nodes.length)));
      const actual = (inputs: number[]) => inputs.map((at) => attempt(nodes[at % nodes.length]));
      const watchers: { inputs: number[]; seen: unknown[][]; stop(): void }[] = [];
      const stopped: typeof watchers = [];

      const apply = (next: any) => {
        if (next.kind === 'read') expect(actual([next.at])).toEqual(expected([next.at]));
        else if (next.kind === 'batch') batch(() => next.steps.forEach(apply));
        else if (next.kind === 'write') {
          values[next.at % SIGNALS] = next.value;
          nodes[next.at % SIGNALS].set(next.value);
        } else if (next.kind === 'stop' && watchers.length > 0) {
          stopped.push(...watchers.splice(next.at % watchers.length, 1));
          stopped.at(-1)!.stop();
        } else if (next.kind === 'watch') {
          const seen: unknown[][] = [];
          watchers.push({ inputs: next.inputs, seen, stop: effect(() => seen.push(actual(next.inputs))) });
          expect(seen.splice(0)).toEqual([expected(next.inputs)]);
        }
      };

      for (const next of steps) {
        if (next.kind === 'await') await Promise.resolve();
        const before = new Map(watchers.map((watcher) => [watcher, expected(watcher.inputs)]));
        runs.fill(0);
        apply(next);
        if (next.kind !== 'batch') expect(Math.max(...runs)).toBeLessThanOrEqual(1);
        for (const watcher of watchers) {
          const now = expected(watcher.inputs);
          const seen = watcher.seen.splice(0);
          const changed = before.has(watcher) && String(before.get(watcher)) !== String(now);
          // An error thrown anew is a new value, so only then may an effect run with nothing else changed.
          if (changed || (now.includes('failed') && seen.length > 0)) expect(seen).toEqual([now]);
          else expect(seen).toEqual([]);
        }
        for (const watcher of stopped) expect(watcher.seen).toEqual([]);
      }
    },
  );
  await fc.assert(property, { seed: 20_261_221, numRuns: 1500 });
});
