// The tab that syncs in the background, when it is failing or was not heard.
import { expect, it, onTestFinished, vi } from 'vitest';
import { AUTO, createDevice, eventually, startServer } from './testing/harness';

it('a tab with an expired token yields to one that is signed in', async () => {
  const server = await startServer();
  const office = server.collection('team', 'sites');
  const device = createDevice(server);
  const session: Record<string, string> = { 'x-user': 'ann' };
  const forgotten = device.tab().open('sites', { sync: { ...AUTO.sync, headers: () => session } });
  await forgotten.sync();
  delete session['x-user'];
  const signedIn = device.tab().open('sites', AUTO);
  for (const id of ['a', 'b']) {
    await signedIn.put({ id, name: id });
    await eventually(async () => expect(await office.get(id)).toBeDefined());
  }
  await office.put({ id: 'c', name: 'c' });
  await eventually(() => expect([forgotten.items().length, signedIn.error()]).toEqual([3, undefined]));
});

it.each([
  ['a tab that was open', true],
  ['a page that loads later', false],
])('%s heeds the Retry-After that the last leader got', async (_, wasOpen) => {
  const server = await startServer();
  const device = createDevice(server);
  const first = device.tab();
  const leader = first.open('sites', AUTO);
  await leader.sync();
  const follower = wasOpen ? device.tab().open('sites', AUTO) : undefined;
  await follower?.ready;
  const pushedAt: number[] = [];
  device.link = async (request, forward) => {
    if (!request.url.endsWith('/push') || pushedAt.push(Date.now()) > 1) return forward(request);
    return new Response('', { status: 429, headers: { 'retry-after': '2' } });
  };
  await leader.put({ id: 'a', name: 'A' });
  await eventually(() => expect((follower ?? leader).error()).toMatchObject({ status: 429 }));
  await leader.put({ id: 'b', name: 'B' });
  first.close();
  const next = follower ?? device.tab().open('sites', AUTO);
  await eventually(() => expect(next.statusOf('b')).toBe('synced'));
  expect(pushedAt[1]! - pushedAt[0]!).toBeGreaterThan(1900);
});

it('a tab that has missed the word of a change catches up', async () => {
  const device = createDevice(await startServer());
  const leader = device.tab().open('sites', AUTO);
  await leader.sync();
  const other = device.tab().open('sites', AUTO);
  await other.ready;
  const { postMessage } = BroadcastChannel.prototype;
  const post = vi.spyOn(BroadcastChannel.prototype, 'postMessage').mockImplementation(function (this: any, message) {
    if (message !== 'changed') postMessage.call(this, message);
  });
  onTestFinished(() => post.mockRestore());
  await leader.put({ id: 'a', name: 'A' });
  await eventually(() => expect(other.statusOf('a')).toBe('synced'));
});
