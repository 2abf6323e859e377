// Holds one library, and measures it whenever it is asked to.
import { notifyManager, QueryClient, QueryObserver } from '@tanstack/query-core';
import { createResource } from '../../dist/http/index.js';
import { createMemoryHistory, withHistory } from '../../dist/router/index.js';
import { effect } from '../../dist/runtime/index.js';

const KEYS = 1000;
const UPDATES = 5000;

// The peer tells its watchers in a timer by default. This keeps that wait out of its figures.
notifyManager.setScheduler((notify) => notify());

// Each watches KEYS keys in a new cache, calling `seen` with every value, and returns how to update one and to stop.
const LIBRARIES = {
  haversack: (fetchValue, seen) =>
    withHistory(createMemoryHistory(), (stop) => {
      const resources = Array.from({ length: KEYS }, (_, id) => {
        const resource = createResource(() => fetchValue(id), { key: ['items', id] });
        effect(() => resource() && seen(resource()));
        return resource;
      });
      return { update: (id, value) => resources[id].mutate(value), stop };
    }),
  '@tanstack/query-core'(fetchValue, seen) {
    const client = new QueryClient();
    const stops = Array.from({ length: KEYS }, (_, id) => {
      const observer = new QueryObserver(client, {
        queryKey: ['items', id],
        queryFn: () => fetchValue(id),
        notifyOnChangeProps: ['data'],
      });
      return observer.subscribe(({ data }) => data && seen(data));
    });
    return {
      update: (id, value) => client.setQueryData(['items', id], value),
      stop() {
        for (const stop of stops) stop();
        client.clear();
      },
    };
  },
};

async function measure(library) {
  let [count, loaded] = [0];
  const allLoaded = new Promise((resolve) => {
    loaded = resolve;
  });
  const start = performance.now();
  const { update, stop } = LIBRARIES[library](
    async (id) => ({ id, turn: 0 }),
    () => ++count === KEYS && loaded(),
  );
  await allLoaded;
  const created = performance.now();
  for (let turn = 1; turn <= UPDATES; turn++) update((turn * 7) % KEYS, { id: (turn * 7) % KEYS, turn });
  const updated = performance.now();
  if (count !== KEYS + UPDATES) throw new Error(`${library} told its watchers ${count} times.`);
  stop();
  return { create: created - start, update: ((updated - created) * 1000) / UPDATES };
}

for (let i = 0; i < 10; i++) await measure(process.argv[2]);
process.on('message', async () => {
  // Several to a sample, so that the collections of garbage are spread over all.
  const runs = [];
  for (let i = 0; i < 5; i++) runs.push(await measure(process.argv[2]));
  const mean = (what) => runs.reduce((sum, each) => sum + each[what], 0) / runs.length;
  process.send({ create: mean('create'), update: mean('update') });
});
process.send({});
