import { createRoot, effect, resource, signal } from 'haversack';
import { expect, it } from 'vitest';

const tick = () => new Promise((resolve) => setImmediate(resolve));

it('has a value only while it is ready, and lets no superseded or disposed answer land', async () => {
  const id = signal(1);
  const calls: { signal: AbortSignal; answer(): void }[] = [];
  const seen: string[] = [];
  const [item, dispose] = createRoot((dispose) => {
    const load = (signal: AbortSignal) => {
      const asked = id();
      return new Promise((resolve) => calls.push({ signal, answer: () => resolve(asked) }));
    };
    return [resource(load), dispose] as const;
  });
  effect(() => seen.push(`${item.status().state} ${item.status().status} ${item()}`));
  id.set(2);
  for (const at of [1, 0]) calls[at]!.answer();
  await tick();
  item.refetch();
  dispose();
  calls[2]!.answer();
  id.set(3);
  await tick();
  expect(seen.slice(0, 3)).toEqual(['loading pending undefined', 'ready ready 2', 'loading pending undefined']);
  expect([calls.map(({ signal }) => signal.aborted), item.loading()]).toEqual([[true, false, true], false]);
});

it('takes a function that throws at once as an error', async () => {
  const item = resource(() => JSON.parse(''));
  await tick();
  expect([item(), item.loading(), item.status()]).toEqual([
    undefined,
    false,
    { state: 'error', status: 'error', error: item.error() },
  ]);
  expect(item.error()).toBeInstanceOf(SyntaxError);
});
