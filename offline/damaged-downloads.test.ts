// What a download that keeps going wrong may cost.
import { expect, it, onTestFinished, vi } from 'vitest';
import { AUTO, createDevice, eventually, offline, startServer } from './testing/harness';
import { digestOf, photoOf } from './testing/photos';

const [SIZE, MINUTE, HOUR] = [200_000, 60_000, 3_600_000];

type Damage = (bytes: Uint8Array<ArrayBuffer>) => BodyInit;
const flip: Damage = (bytes) => bytes.fill(bytes[9]! ^ 1, 9, 10);
const halve: Damage = (bytes) => bytes.subarray(0, SIZE / 2);
function cut(bytes: Uint8Array): BodyInit {
  const chunks = [bytes.subarray(0, SIZE / 2)];
  const pull = (stream: ReadableStreamDefaultController) =>
    chunks.length > 0 ? stream.enqueue(chunks.pop()) : stream.error(new TypeError('terminated'));
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

/** A device whose clock stands still, behind a proxy that ignores `Range` and does `damage` to each file. */
async function start(damage: Damage) {
  const server = await startServer();
  await server.collection('team', 'sites').put({ id: 'a', name: 'A', photo: photoOf(SIZE) });
  let now = Date.now();
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const device = createDevice(server);
  const link = { damage, requests: 0, isDown: false };
  device.link = async (request, forward) => {
    if (link.isDown) return offline();
    if (!request.url.includes('/files/')) return forward(request);
    link.requests++;
    request.headers.delete('range');
    const reply = await forward(request);
    return new Response(link.damage(new Uint8Array(await reply.arrayBuffer())), reply);
  };
  const sites = device.tab().open('sites', AUTO);
  await eventually(() => expect(sites.transfers()).toMatchObject([{ state: 'failed' }]));
  /** Whether the file is tried in a round that much later. */
  async function isTriedAfter(ms: number): Promise<boolean> {
    const { requests } = link;
    now += ms;
    await sites.verdict(sites.put({ id: 'note', name: `${now}` }));
    await eventually(() => expect(sites.syncing()).toBe(false));
    return link.requests > requests;
  }
  return { sites, link, isTriedAfter };
}

it.each([
  ['changed', flip],
  ['short', halve],
  ['cut off', cut],
])('a file that keeps arriving %s rests ever longer, up to a day, and comes once it is whole', async (_, damage) => {
  const { sites, link, isTriedAfter } = await start(damage);
  const tried = [];
  for (const ms of [MINUTE, MINUTE, MINUTE, 4 * MINUTE, 15 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 11 * HOUR])
    tried.push(await isTriedAfter(ms));
  expect(tried).toEqual([true, true, false, true, false, true, false, true, false]);
  link.damage = (bytes) => bytes;
  await isTriedAfter(13 * HOUR);
  expect(await digestOf(sites.get('a')?.photo)).toBe(await digestOf(photoOf(SIZE)));
});

it('its rest outlasts a round that fails and a pause, and ends when someone asks for a sync', async () => {
  const { sites, link, isTriedAfter } = await start(flip);
  for (const ms of [MINUTE, MINUTE]) await isTriedAfter(ms);
  link.isDown = true;
  await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/network' });
  link.isDown = false;
  expect(await isTriedAfter(1)).toBe(false);
  await sites.pause();
  await sites.resume();
  expect(await isTriedAfter(1)).toBe(false);
  link.damage = (bytes) => bytes;
  await sites.sync();
  expect(sites.statusOf('a')).toBe('synced');
});
