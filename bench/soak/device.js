// A device that speaks the protocol: it sends each mutation until it is answered, to either server, and follows a collection.
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { post } from '../server/post.js';

const PAUSE_MS = 2000;

export function startDevice({ urls, user, space }) {
  const headers = { 'x-user': user, 'x-space': space };
  const tab = crypto.randomUUID().replaceAll('-', '');
  const device = { space, acknowledged: 0, notes: [], resends: 0, count: 0 };
  const anyUrl = () => urls[Math.floor(Math.random() * urls.length)];
  let [cursor, mark, stream, isStale, isRunning] = [null, undefined, undefined, true, true];

  async function send(path, body) {
    for (; ; device.resends++) {
      const reply = await post(`${anyUrl()}/sync/${path}`, headers, { format: 1.1, speaks: 1.1, mark, ...body }).catch(
        () => {},
      );
      if (reply?.restored) throw new Error('The server has lost a commit that it acknowledged.');
      if (reply?.status < 500) throw new Error(`Refused: ${reply.detail}`);
      if (reply?.mark) return reply;
      await sleep(100 + Math.random() * 400);
    }
  }

  async function push(mutation) {
    const reply = await send('push', { mutations: [mutation] });
    const [outcome] = reply.outcomes;
    if (outcome.refusal || outcome.results.some(({ conflicts }) => conflicts)) throw new Error(JSON.stringify(outcome));
    ({ mark } = reply);
  }

  async function pull(background) {
    const page = await send('pull', { collection: 'counters', version: 1, cursor, background });
    for (const [, { count }] of page.records) {
      if (count < device.count) throw new Error(`The counter went back from ${device.count} to ${count}.`);
      device.count = count;
    }
    ({ cursor, mark } = page);
  }

  function listen() {
    const end = () => (stream = undefined);
    stream = get(`${anyUrl()}/sync/events`, { headers, agent: false }, (events) =>
      events
        .on('data', () => (isStale = true))
        .on('error', end)
        .on('close', end),
    ).on('error', end);
  }

  /** Each mutation adds 1 to the space's counter, and every other also makes a note. */
  function mutationOf(number) {
    const adding = {
      op: 'update',
      changes: [{ path: ['count'], from: 0, to: 1 }],
      increments: [{ path: ['count'], by: 1 }],
    };
    const edits = [{ collection: 'counters', key: 'all', version: 1, ...adding }];
    const id = `${user}-${number}`;
    if (number % 2)
      edits.push({ collection: 'notes', key: id, version: 1, op: 'create', record: { id, counter: 'all' } });
    return { id: `${tab}:${number}`, edits };
  }

  async function run() {
    while (isRunning) {
      await sleep(Math.random() * PAUSE_MS);
      if (!stream) listen();
      const mutation = mutationOf(device.acknowledged + 1);
      await push(mutation);
      device.acknowledged++;
      if (mutation.edits[1]) device.notes.push(mutation.edits[1].key);
      // As from a rescue file, long after its outcome was packed.
      if (Math.random() < 0.05) await push(mutationOf(1 + Math.floor(Math.random() * device.acknowledged)));
      if (!isStale) continue;
      isStale = false;
      await pull(true);
    }
    stream?.destroy();
  }

  const running = run();
  return Object.assign(device, {
    catchUp: () => pull(false),
    stop() {
      isRunning = false;
      return running;
    },
  });
}
