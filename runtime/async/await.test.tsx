// @vitest-environment happy-dom
import { Await, awaitSignal, computed, ErrorBoundary, html, signal } from 'haversack';
import { expect, it } from 'vitest';
import { gate, onEachHost, settle } from '../view/testing/hosts';

onEachHost((host) => {
  const slots = (promise: unknown) => html`
    <${Await} promise=${promise}>
      <template slot="pending"><p>wait</p></template>
      <template slot="then">${(name: string) => html`<b>${name}</b>`}</template>
      <template slot="catch"> ${(error: Error) => error.message} </template>
    </${Await}>
  `;

  it('shows the slot for each state', async () => {
    const [good, bad] = [gate(), gate()];
    host.show([slots(good.promise), slots(bad.promise)]);
    expect(host.html()).toBe('<p>wait</p><p>wait</p>');
    good.resolve('north');
    bad.reject(new Error('down'));
    await settle();
    expect(host.html()).toBe('<b>north</b>down');
  });

  it("starts over for a new promise, and ignores the old one's answer", async () => {
    const [id, answers] = [signal(0), [gate(), gate(), gate()]];
    host.show(slots(computed(() => answers[id()]!.promise)));
    answers[0]!.resolve('first');
    await settle();
    id.set(1);
    expect(host.text()).toBe('wait');
    id.set(2);
    answers[2]!.resolve('third');
    answers[1]!.reject(new Error('late'));
    await settle();
    expect(host.text()).toBe('third');
  });

  it('takes props, a child function or slots in JSX, and falsy values', async () => {
    host.show([
      <Await promise={Promise.resolve(0)} pending="wait">
        {(value) => `got ${value}`}
      </Await>,
      <Await promise={Promise.reject(undefined)} catch={(error) => ` lost ${error}`} />,
      <Await promise={Promise.resolve(1)}>
        <template slot="then">
          <b>!</b>
        </template>
      </Await>,
    ]);
    await settle();
    expect(host.html()).toBe('got 0 lost undefined<b>!</b>');
  });

  it('sends a rejection that it has no slot for to the boundary', async () => {
    host.show(
      <ErrorBoundary fallback={String}>
        <Await promise={Promise.reject(new Error('down'))}>done</Await>
      </ErrorBoundary>,
    );
    await settle();
    expect(host.text()).toBe('Error: down');
  });

  it('awaitSignal has live fields, and refreshes a function', async () => {
    let answer = gate();
    const site = awaitSignal(() => answer.promise);
    host.show(() => (site.loading ? 'wait' : site.error ? String(site.error) : site.value));
    expect(host.text()).toBe('wait');
    answer.reject(new Error('down'));
    await settle();
    expect(host.text()).toBe('Error: down');
    answer = gate();
    site.refresh();
    expect(host.text()).toBe('wait');
    answer.resolve('north');
    await settle();
    expect([host.text(), site.error]).toEqual(['north', undefined]);
  });
});

it('awaitSignal takes a plain promise', async () => {
  const site = awaitSignal(Promise.resolve('north'));
  expect([site.loading, site.value]).toEqual([true, undefined]);
  await settle();
  expect([site.loading, site.value]).toEqual([false, 'north']);
});
