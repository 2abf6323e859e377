import { batch, createRoot, inspect, signal } from 'haversack';
import { afterEach, expect, it, vi } from 'vitest';

afterEach(() => vi.restoreAllMocks());

it('logs now and once for each change, until its owner ends', () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const [count, name] = [signal(0), signal('a')];
  const stop = createRoot((dispose) => {
    inspect(count, name);
    return dispose;
  });
  batch(() => [count(1), name('b')]);
  stop();
  count(2);
  expect(log.mock.calls).toEqual([
    ['[inspect]', 0, 'a'],
    ['[inspect]', 1, 'b'],
  ]);
});

it('hands the values to a callback, whose own reads it does not follow', () => {
  const [count, other] = [signal(0), signal(0)];
  const seen = vi.fn(() => void other());
  inspect(() => count() * 2, count, seen);
  count(1);
  other(1);
  expect(seen.mock.calls).toEqual([[[0, 0]], [[2, 1]]]);
});

it('takes a label and logs a trace', () => {
  const trace = vi.spyOn(console, 'trace').mockImplementation(() => {});
  inspect(signal(1), { label: 'cart', trace: true });
  expect(trace.mock.calls).toEqual([['[cart]', 1]]);
});

it('pauses a debugger at a change, and not at the start', async () => {
  const session = new (await import('node:inspector')).Session();
  let pauses = 0;
  session.connect();
  session.on('Debugger.paused', () => pauses++);
  session.post('Debugger.enable');
  vi.spyOn(console, 'log').mockImplementation(() => {});
  const count = signal(0);
  inspect(count, { breakpoint: true });
  const atStart = pauses;
  count(1);
  session.disconnect();
  expect([atStart, pauses]).toEqual([0, 1]);
});
