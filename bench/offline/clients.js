// Each client edits a record of its own, pushing again as soon as it is answered, for a few seconds.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { makeRecord } from './records.js';

const DURATION_MS = 5000;
const { url, names, editsPerPush, clients } = JSON.parse(process.argv[2]);
const agent = new Agent({ keepAlive: true });
const start = performance.now();
let applied = 0;

async function run(client) {
  let { id: key, rank } = makeRecord(client);
  const headers = {
    'content-type': 'application/json',
    'x-user': `user-${client}`,
    'x-space': names[client % names.length],
  };
  while (performance.now() - start < DURATION_MS) {
    const mutations = Array.from({ length: editsPerPush }, () => {
      const changes = [{ path: ['rank'], from: rank, to: ++rank }];
      return { id: crypto.randomUUID(), edits: [{ collection: 'sites', key, version: 1, op: 'update', changes }] };
    });
    const sent = request(`${url}/sync/push`, { method: 'POST', headers, agent }).end(
      JSON.stringify({ format: 1, mutations }),
    );
    const reply = await json((await once(sent, 'response'))[0]);
    if (reply.outcomes?.at(-1).results?.[0].record.rank !== rank)
      throw new Error(`Not applied: ${JSON.stringify(reply)}`);
    applied += editsPerPush;
  }
}

await Promise.all(Array.from({ length: clients }, (_, client) => run(client)));
process.send(applied / ((performance.now() - start) / 1000), () => process.exit());
