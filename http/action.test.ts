import fc from 'fast-check';
import { effect } from 'haversack';
import { clearResources, createAction, createResource, invalidate } from 'haversack/http';
import { expect, it, vi } from 'vitest';
import { createRealm } from '../runtime/internal';

const tick = () => new Promise((resolve) => setImmediate(resolve));

/** A list on a server whose every step the test takes: acting on a request, and answering it. */
function scene(key: string | undefined, invalidates: string[] = []) {
  const server: number[] = [];
  const steps: (() => void)[] = [];
  const twoSteps = <T>(act: () => T) =>
    new Promise<T>((resolve, reject) =>
      steps.push(() => {
        try {
          const result = act();
          steps.push(() => resolve(result));
        } catch (error) {
          steps.push(() => reject(error));
        }
      }),
    );
  const list = createResource(() => twoSteps(() => [...server]), { key });
  const add = createAction(
    (item: number) =>
      twoSteps(() => {
        if (item < 0) throw new Error('refused');
        return server.push(item);
      }),
    { optimistic: [{ resource: list, apply: (items, item) => [...items, item] }], invalidates },
  );
  const step = async (at = 0) => {
    steps.splice(at % (steps.length || 1), 1)[0]?.();
    await tick();
  };
  const finish = async () => {
    while (steps.length > 0) await step();
  };
  return { server, list, add, step, finish };
}

it.each([
  ['list', ['list']],
  ['list', []],
  [undefined, []],
])('with key %s and invalidating %j, edits never vanish, double or linger, in any order', async (key, invalidates) => {
  const move = fc.record({ kind: fc.constantFrom('add', 'fail', 'step', 'step', 'step', 'refetch'), at: fc.nat(9) });
  const property = fc.asyncProperty(fc.array(move, { maxLength: 25, size: 'max' }), (moves) =>
    createRealm(async (dispose) => {
      const { server, list, add, step, finish } = scene(key, invalidates);
      const made: number[] = [];
      const shown: [number[], number[]][] = [];
      effect(() => shown.push([(list() ?? []).filter((item) => item > 0), [...made]]));
      await finish();
      for (const [index, { kind, at }] of moves.entries()) {
        if (kind === 'step') await step(at);
        else if (kind === 'refetch') void list.refetch();
        else if (kind === 'fail') void add.execute(-index - 1).catch(() => {});
        else void add.execute(made[made.push(index + 1) - 1]!);
      }
      await finish();
      for (const [items, expected] of shown) expect(items.toSorted((a, b) => a - b)).toEqual(expected);
      expect([list()?.toSorted(), list.loading(), add.loading()]).toEqual([server.toSorted(), false, false]);
      if (invalidates.length > 0) expect(list()).toEqual(server);
      dispose();
    }),
  );
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

it('shows the later of two edits to one field, whichever is answered first', async () => {
  const name = createResource(() => 'old', { key: 'name', initialData: 'old', staleTime: Number.POSITIVE_INFINITY });
  const answers: (() => void)[] = [];
  const rename = createAction((next: string) => new Promise<string>((resolve) => answers.push(() => resolve(next))), {
    optimistic: [{ resource: name, apply: (_old, next) => next }],
  });
  const seen: unknown[] = [];
  effect(() => seen.push(name()));
  const [first, second] = [rename.execute('first'), rename.execute('second')];
  answers[1]!();
  await second;
  answers[0]!();
  await first;
  expect([seen, rename.data()]).toEqual([['old', 'first', 'second'], 'second']);
});

it('forgets no invalidation that comes during an edit', () =>
  createRealm(async () => {
    const { server, list, add, finish } = scene('list');
    void list.refetch();
    server.push(0);
    const invalidateHere = createAction(() => {}, { invalidates: ['list'] });
    await finish();
    void add.execute(1);
    server.push(2);
    await invalidateHere.execute();
    await finish();
    expect(list()).toEqual([0, 2, 1]);
  }));

it('reports a failure, also one thrown at once, and drops an answer that comes after sign-out', async () => {
  const [onError, onSuccess] = [vi.fn(), vi.fn()];
  const parse = createAction((text: string) => JSON.parse(text), { onError, onSuccess });
  await expect(parse.execute('')).rejects.toBeInstanceOf(SyntaxError);
  expect([parse.error(), onError.mock.calls]).toEqual([expect.any(SyntaxError), [[parse.error(), '']]]);
  const late = parse.execute('1');
  clearResources();
  invalidate();
  await late;
  expect([parse.data(), parse.error(), parse.loading(), onSuccess.mock.calls]).toEqual([
    undefined,
    undefined,
    false,
    [],
  ]);
});
