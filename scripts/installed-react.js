// Run by check-install.js on the oldest React that the package supports. The unit tests use the newest.
import assert from 'node:assert/strict';
import { Window } from 'happy-dom';

const window = new Window();
Object.assign(globalThis, { window, document: window.document });
globalThis.navigator ??= window.navigator;
const { effect, signal } = await import('haversack');
const { useOwned, useSubscribe } = await import('haversack/react');
const { createElement: h, lazy, StrictMode, Suspense } = await import('react');
const { flushSync } = await import('react-dom');
const { createRoot } = await import('react-dom/client');

const count = signal(0);
let alive = 0;
const live = () => {
  alive++;
  return () => alive--;
};
function Counter() {
  useOwned(() => effect(live));
  return useSubscribe(count);
}
const Waits = lazy(() => new Promise(() => {}));
const root = createRoot(document.body.appendChild(document.createElement('div')));
async function show(node) {
  flushSync(() => root.render(node));
  await Promise.resolve();
}
const app = (extra) => h(StrictMode, null, h(Suspense, null, h(Counter), extra));

await show(app());
flushSync(() => count.set(1));
assert.deepEqual([document.body.textContent, alive], ['1', 1]);
await show(app(h(Waits)));
assert.equal(alive, 1);
await show(null);
assert.equal(alive, 0);
await window.happyDOM.close();
