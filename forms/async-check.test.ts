import { createRoot } from 'haversack';
import { defineForm, defineFormArray, required } from 'haversack/forms';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function createLookup() {
  const calls: { value: string; signal: AbortSignal; answer(message: string | null): void; fail(e: Error): void }[] =
    [];
  const lookup = (value: string, { signal }: { signal: AbortSignal }) =>
    new Promise<string | null>((answer, fail) => calls.push({ value, signal, answer, fail }));
  return { calls, config: { initial: 'me', validators: [required()], asyncValidators: [lookup], debounce: 300 } };
}

function setUp() {
  const { calls, config } = createLookup();
  return createRoot((dispose) => {
    const form = defineForm({ name: config });
    return { calls, form, name: form.fields.name, dispose };
  });
}

const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms);

test('validating() is true from the keystroke until the answer, and edits share one call', async () => {
  const { calls, form, name } = setUp();
  expect(form.validating()).toBe(false);
  name.value.set('a');
  expect(form.validating()).toBe(true);
  await pass(299);
  name.value.set('ab');
  await pass(300);
  expect([calls.map((call) => call.value), name.validating()]).toEqual([['ab'], true]);
  calls[0]!.answer('Taken');
  await pass();
  expect([name.errors(), form.validating()]).toEqual([['Taken'], false]);
  name.value.set('abc');
  expect(name.errors()).toEqual([]);
});

test('a stale answer never lands', async () => {
  const { calls, name } = setUp();
  name.value.set('a');
  await pass(300);
  name.value.set('b');
  calls[0]!.answer('Taken');
  await pass();
  expect([name.errors(), name.validating(), calls[0]!.signal.aborted]).toEqual([[], true, true]);
});

test('a value that fails its validators is not asked about', async () => {
  const { calls, name } = setUp();
  name.value.set('');
  expect(name.validating()).toBe(false);
  await pass(300);
  expect(calls).toEqual([]);
});

test('submit skips the debounce, and waits for the answer about the latest value', async () => {
  const { calls, form, name } = setUp();
  const handler = vi.fn();
  const sent = form.submit(handler);
  name.value.set('b');
  await pass();
  expect([calls.map((call) => call.value), form.submitting(), handler.mock.calls]).toEqual([['me', 'b'], true, []]);
  calls[1]!.answer(null);
  expect(await sent).toBe(true);
  expect(handler.mock.calls).toEqual([[{ name: 'b' }]]);
});

test('a rejection is a visible error, and the next submit asks again', async () => {
  const { calls, form, name } = setUp();
  const first = form.submit(() => {});
  calls[0]!.fail(new Error('Offline'));
  expect([await first, name.errors()]).toEqual([false, ['Offline']]);
  const second = form.submit(() => {});
  calls[1]!.answer(null);
  expect(await second).toBe(true);
});

test.each(['reset', 'dispose'])('a %s ends a submit that is still validating', async (how) => {
  const { calls, form, dispose } = setUp();
  const handler = vi.fn();
  const sent = form.submit(handler);
  (how === 'reset' ? form.reset : dispose)();
  expect([await sent, calls[0]!.signal.aborted, handler.mock.calls]).toEqual([false, true, []]);
});

test('removing a row clears its timer', () => {
  const { config } = createLookup();
  const { names } = defineForm({ names: defineFormArray(() => config) }).fields;
  names.push().value.set('a');
  expect(vi.getTimerCount()).toBe(1);
  names.remove(0);
  expect([vi.getTimerCount(), names.validating()]).toEqual([0, false]);
});
