/** @jsxImportSource react */
import { compose, onCleanup } from 'haversack';
import { SignalProvider, useOwned, useSubscribe } from 'haversack/react';
import { useQueryState } from 'haversack/router';
import { defineStore } from 'haversack/store';
import { renderToString } from 'react-dom/server';
import { expect, it } from 'vitest';

it("renders without a DOM, from each request's own service, and leaves nothing running", async () => {
  const userStore = defineStore('user', { state: () => ({ name: '' }) });
  let alive = 0;
  function Page() {
    const page = useOwned(() => {
      alive++;
      onCleanup(() => alive--);
      return useQueryState('page', 1);
    });
    return `${useSubscribe(useOwned(userStore).name)}:${useSubscribe(page)}`;
  }
  const services = ['a', 'b'].map((name) => {
    const svc = compose();
    svc(() => userStore().name(name));
    return svc;
  });
  const pages = services.map((svc) =>
    renderToString(
      <SignalProvider svc={svc}>
        <Page />
      </SignalProvider>,
    ),
  );
  await Promise.resolve();
  expect([pages, alive]).toEqual([['a:1', 'b:1'], 0]);
});
