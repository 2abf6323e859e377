import { computed, createRoot, effect, signal } from 'haversack';
import { expect, it } from 'vitest';

async function isCollected(ref: WeakRef<object>) {
  // A WeakRef holds its target until the task ends.
  await new Promise((resolve) => setTimeout(resolve));
  globalThis.gc!();
  return ref.deref() === undefined;
}

const source = signal(0);
const shared = computed(source);
effect(shared);

/** Makes a computed on long-lived inputs, and returns a weak reference to what only its node holds. */
function make(use: (read: () => unknown) => unknown) {
  const payload = {};
  use(computed(() => [source(), shared(), payload]));
  return new WeakRef(payload);
}

it.each<[string, (read: () => unknown) => unknown]>([
  ['read once', (read) => read()],
  ['watched and let go', (read) => effect(read)()],
  ['watched through another computed and let go', (read) => effect(computed(read))()],
  ['read again after an unrelated write', (read) => [read(), signal(0).set(1), read()]],
  ['read again after a write', (read) => [read(), source.update((n) => n + 1), read()]],
])('a computed that was %s is collected, though its owner lives', async (_name, use) => {
  const [ref, dispose] = createRoot((dispose) => [make(use), dispose] as const);
  expect(await isCollected(ref)).toBe(true);
  dispose();
});

it('a computed that is watched is not', async () => {
  expect(await isCollected(make(effect))).toBe(false);
});
