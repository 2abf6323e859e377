import * as hv from 'haversack';
import { Await, defer, ErrorBoundary, html, mount, Portal, Suspense, signal } from 'haversack';

const loads: string[] = [];
const later = (name: string, trigger: hv.DeferTrigger) =>
  defer(async () => [loads.push(name) && <button type="button">{name} loaded</button>], {
    trigger,
    loading: () => `${name} waiting`,
  });

const Far = later('far', 'viewport');
const Early = later('early', { type: 'viewport', rootMargin: '600px' });
const Editor = later('editor', 'interaction');
const Tip = later('tip', 'hover');
const searching = signal(false);
let answer = (_: string) => {};

mount(
  <main style="padding-top: 50px">
    <Editor />
    <Tip />
    <Suspense fallback="suspended">
      <Await promise={new Promise((resolve) => (answer = resolve))} />
      <input aria-label="late" ref={(input) => input.focus()} onInput={() => searching.set(true)} />
      {() => searching() && <Await promise={new Promise(() => {})} />}
    </Suspense>
    <div style="height: 3000px" />
    <Early />
    <Far />
  </main>,
  document.body,
);

/** Outlives every view, so whatever still follows it is a leak. */
const pulse = signal(0);
let reads = 0;
const follow = () => [reads++, pulse()][1] as number;
const Name = hv.defineCapability<string>('Name');
const never = () => new Promise<string>(() => {});
const triggers: hv.DeferTrigger[] = [
  'viewport',
  'interaction',
  'idle',
  { type: 'timer', delay: 1e6 },
  { type: 'custom', when: () => follow() < 0 },
];
const deferred = triggers.map((trigger) => defer(never, { trigger, prefetch: true }));
const Held = defer(never, { trigger: { type: 'custom', when: () => true }, minimumLoadTime: 1e6 });

const Everything = hv.component(() => {
  const trap = hv.useFocusTrap();
  trap.activate();
  hv.useKeyboard().bind('k', follow);
  hv.useAnnounce()('Opened');
  const awaited = hv.awaitSignal(async () => follow());
  return (
    <ErrorBoundary fallback={String}>
      <Portal>
        <div ref={trap.ref}>{html`<button class="n${follow}" @click=${follow}>${Name.use()}</button>`}</div>
      </Portal>
      {hv.el('ul')(
        hv.map(
          () => [follow()],
          (item) => hv.el('li')(item),
        ),
      )}
      {hv.match(follow, () => () => awaited.value)}
      <Suspense fallback={follow}>
        <Await promise={() => [follow(), never()][1]} />
      </Suspense>
      {deferred}
      <Held />
    </ErrorBoundary>
  );
});

function mountEverything() {
  const svc = hv.compose(hv.EffectModule, hv.MountModule);
  svc.effect(follow);
  svc.mount(hv.withCapability(Name, 'inner', Everything), document.body, { caps: [[Name, () => 'app']] });
  return svc.dispose;
}

function countSubscriptions() {
  reads = 0;
  pulse.update((count) => count + 1);
  return reads;
}

Object.assign(window, { loads, answer, mountEverything, countSubscriptions });
