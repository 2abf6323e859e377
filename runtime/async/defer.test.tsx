// @vitest-environment happy-dom
import { type DeferOptions, defer, ErrorBoundary, signal } from 'haversack';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { gate, onEachHost, settle } from '../view/testing/hosts';

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubGlobal('requestIdleCallback', undefined);
});
afterEach(() => vi.unstubAllGlobals());

onEachHost((host) => {
  function setUp(options: DeferOptions) {
    const loader = vi.fn(async () => ({ default: (props: { name: string }) => <b>{props.name}</b> }));
    const Chart = defer(loader, { loading: () => 'wait', ...options });
    return { loader, Chart, app: host.mount(<Chart name="chart" />) };
  }

  it('loads after a timer, and passes props on', async () => {
    const { loader } = setUp({ trigger: { type: 'timer', delay: 3000 } });
    await vi.advanceTimersByTimeAsync(2999);
    expect([host.text(), loader.mock.calls.length]).toEqual(['wait', 0]);
    await vi.advanceTimersByTimeAsync(1);
    expect(host.html()).toBe('<b>chart</b>');
  });

  it('loads once a condition holds, and stays when it no longer does', async () => {
    const ready = signal(false);
    const { loader } = setUp({ trigger: { type: 'custom', when: () => ready() } });
    await vi.runAllTimersAsync();
    expect(loader).not.toHaveBeenCalled();
    ready.set(true);
    ready.set(false);
    await settle();
    expect(host.text()).toBe('chart');
  });

  it('loads when idle, with or without requestIdleCallback', async () => {
    setUp({ trigger: 'idle' });
    await vi.advanceTimersByTimeAsync(1);
    expect(host.text()).toBe('chart');
    const idle = vi.fn();
    vi.stubGlobal('requestIdleCallback', idle).stubGlobal('cancelIdleCallback', () => {});
    setUp({ trigger: 'idle' });
    await vi.runAllTimersAsync();
    expect(host.text()).toBe('chartwait');
    idle.mock.calls[0]![0]();
    await settle();
    expect(host.text()).toBe('chartchart');
  });

  it.each([
    ['interaction', 'click', 'scroll'],
    ['interaction', 'mouseenter', 'scroll'],
    ['interaction', 'focusin', 'scroll'],
    ['hover', 'pointerenter', 'click'],
    [{ type: 'interaction', events: ['click', 'focus'] }, 'focus', 'mouseenter'],
    [{ type: 'interaction', events: ['dblclick'] }, 'dblclick', 'click'],
  ] as const)('on %j loads at %s and not at %s', async (trigger, heard, ignored) => {
    setUp({ trigger, placeholder: () => 'open' });
    host.fire(host.find('div'), ignored);
    await settle();
    expect(host.text()).toBe('open');
    host.fire(host.find('div'), heard);
    expect(host.text()).toBe('wait');
    await settle();
    expect(host.html()).toBe('<b>chart</b>');
  });

  it('prefetches when idle, holds the rendering, and then shows at once', async () => {
    const { loader } = setUp({ trigger: 'interaction', prefetch: true, minimumLoadTime: 300 });
    expect(loader).not.toHaveBeenCalled();
    await vi.runAllTimersAsync();
    expect([host.text(), loader.mock.calls.length]).toEqual(['wait', 1]);
    host.fire(host.find('div'), 'click');
    expect([host.text(), loader.mock.calls.length]).toEqual(['chart', 1]);
  });

  it('keeps quiet about a failed prefetch, and loads again at the trigger', async () => {
    const { loader } = setUp({ trigger: { type: 'timer', delay: 50 }, prefetch: true, error: String });
    loader.mockRejectedValueOnce(new Error('offline'));
    await vi.advanceTimersByTimeAsync(49);
    expect([host.text(), loader.mock.calls.length]).toEqual(['wait', 1]);
    await vi.advanceTimersByTimeAsync(1);
    expect(host.text()).toBe('chart');
  });

  it('shows the loading view for the minimum time, counted from the trigger', async () => {
    setUp({ trigger: { type: 'timer', delay: 100 }, minimumLoadTime: 300 });
    await vi.advanceTimersByTimeAsync(399);
    expect(host.text()).toBe('wait');
    await vi.advanceTimersByTimeAsync(1);
    expect(host.text()).toBe('chart');
  });

  it('shows a failure, and loads again on retry', async () => {
    const { loader } = setUp({
      error: (error, retry) => (
        <button type="button" onClick={retry}>
          {error.message}
        </button>
      ),
    });
    loader.mockRejectedValueOnce('offline');
    await vi.runAllTimersAsync();
    expect(host.text()).toBe('offline');
    host.fire(host.find('button'), 'click');
    expect(host.text()).toBe('wait');
    await settle();
    expect(host.text()).toBe('chart');
  });

  it('sends a failure to the boundary, whose retry loads again', async () => {
    const loader = vi
      .fn(async () => 'chart')
      .mockImplementationOnce(() => {
        throw new Error('offline');
      });
    const Chart = defer(loader);
    host.show(
      <ErrorBoundary
        fallback={(error, retry) => (
          <button type="button" onClick={retry}>
            {String(error)}
          </button>
        )}
      >
        <Chart />
      </ErrorBoundary>,
    );
    await vi.runAllTimersAsync();
    expect(host.text()).toBe('Error: offline');
    host.fire(host.find('button'), 'click');
    await vi.runAllTimersAsync();
    expect(host.text()).toBe('chart');
  });

  it('loads once for all the places that show it', async () => {
    const { Chart, loader } = setUp({});
    host.show(<Chart name="two" />);
    await vi.runAllTimersAsync();
    expect([host.text(), loader.mock.calls.length]).toEqual(['charttwo', 1]);
  });

  it('does nothing more once disposed', async () => {
    const { app } = setUp({ trigger: { type: 'timer', delay: 50 }, prefetch: true });
    app.dispose();
    expect(vi.getTimerCount()).toBe(0);
    const [chunk, Late] = [gate<() => string>(), vi.fn(() => 'late')];
    const late = host.mount(defer(() => chunk.promise, { trigger: { type: 'custom', when: () => true } }));
    late.dispose();
    chunk.resolve(Late);
    await settle();
    expect(Late).not.toHaveBeenCalled();
  });
});

it.each(['visible', 'timer', { type: 'custom' }])('refuses the trigger %j', (trigger) => {
  expect(() => defer(async () => '', { trigger: trigger as any })).toThrow(
    expect.objectContaining({ code: 'defer/bad-trigger' }),
  );
});
