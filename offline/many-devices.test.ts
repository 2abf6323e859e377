// What devices cost the server while they only listen.
import pg from 'pg';
import { expect, test } from 'vitest';
import { AUTO, createDevice, eventually, newDatabase, Site, startServer } from './testing/harness';

const namesOf = (count: number) => Array.from({ length: count }, (_, at) => `c${at}`);
const collectionsOf = (names: string[]) => Object.fromEntries(names.map((name) => [name, { schema: Site }]));

test('a poll of twenty collections is one request, also when some have changed', async () => {
  const names = namesOf(20);
  const server = await startServer({ collections: collectionsOf(names) });
  const device = createDevice(server);
  const tab = device.tab();
  const stores = names.map((name) => tab.open(name));
  await Promise.all(stores.map(({ ready }) => ready));
  let requests = 0;
  device.link = (request, forward) => {
    requests++;
    return forward(request);
  };
  for (const changed of [[], [], ['c3', 'c19']]) {
    for (const name of changed) await server.collection('team', name).put({ id: 'a', name });
    await stores[0]!.sync();
  }
  expect([requests, stores.flatMap((store) => store.items().map(({ name }) => name))]).toEqual([3, ['c3', 'c19']]);
});

test('a collection whose page a firewall stops holds up none that were asked for with it', async () => {
  const names = namesOf(3);
  const server = await startServer({ collections: collectionsOf(names) });
  for (const name of names)
    await server.collection('team', name).put({ id: 'a', name: name === 'c1' ? 'DROP TABLE' : name });
  const device = createDevice(server);
  device.link = async (request, forward) => {
    const response = await forward(request);
    return (await response.clone().text()).includes('DROP TABLE') ? new Response('', { status: 403 }) : response;
  };
  const tab = device.tab();
  const stores = names.map((name) => tab.open(name));
  await Promise.all(stores.map(({ ready }) => ready));
  await expect(stores[0]!.sync()).rejects.toThrow('403');
  expect(stores.map((store) => store.items().length)).toEqual([1, 0, 1]);
});

test("the database's work for an edit does not grow with the devices that are online", async () => {
  const names = namesOf(5);
  let reads = 0;
  class Counting extends pg.Client {
    override query(...args: any[]): any {
      if (args[0].text?.includes('WITH candidates')) reads++;
      return (super.query as any)(...args);
    }
  }
  const server = await startServer({
    database: await newDatabase(),
    pool: { Client: Counting },
    collections: collectionsOf(names),
  });
  const office = server.collection('team', 'c2');
  const devices = Array.from({ length: 16 }, (_, at) => {
    const device = createDevice(server, `u${at}`);
    const tab = device.tab();
    // Each has its own address, as devices in one process would share two event streams.
    return names.map((name) => tab.open(name, { sync: { ...AUTO.sync, url: `http://127.0.0.1:${8000 + at}/sync` } }));
  });
  const haveAll = (count: number) =>
    eventually(() =>
      expect(devices.map((stores) => [stores[2]!.items().length, stores[2]!.syncing()])).toEqual(
        devices.map(() => [count, false]),
      ),
    );
  const costs: number[] = [];
  for (const count of [1, 2, 3, 4]) {
    reads = 0;
    await office.put({ id: `s${count}`, name: 'Quay' });
    await haveAll(count);
    costs.push(reads);
  }
  // The first edits meet devices that are still connecting. A commit is heard of twice: at once, and by its notification.
  expect(Math.min(...costs)).toBeLessThanOrEqual(2 * names.length);
  expect(Math.min(...costs)).toBeGreaterThan(0);
});
