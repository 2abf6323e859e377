// Each client edits a record of its own, and pushes again as soon as it is answered.
import { makeRecord } from '../offline/records.js';
import { post } from './post.js';

const [WARM_UP_MS, DURATION_MS] = [3000, 5000];
const { url, isBare, names, editsPerPush, clients } = JSON.parse(process.argv[2]);
const start = performance.now() + WARM_UP_MS;
let applied = 0;

async function run(client) {
  let { id: key, rank } = makeRecord(client);
  let [mark, count] = [undefined, 0];
  const headers = { 'x-user': `user-${client}`, 'x-space': names[client % names.length] };
  const tab = crypto.randomUUID().replaceAll('-', '');
  while (performance.now() < start + DURATION_MS) {
    const mutations = Array.from({ length: editsPerPush }, () => {
      const changes = [{ path: ['rank'], from: rank, to: ++rank }];
      return { id: `${tab}:${++count}`, edits: [{ collection: 'sites', key, version: 1, op: 'update', changes }] };
    });
    const reply = await post(`${url}/sync/push`, headers, { format: 1, speaks: 1.1, mark, mutations });
    if (!isBare && reply.outcomes?.at(-1).results?.[0].record.rank !== rank)
      throw new Error(`Not applied: ${JSON.stringify(reply)}`);
    ({ mark } = reply);
    if (performance.now() > start) applied += editsPerPush;
  }
}

await Promise.all(Array.from({ length: clients }, (_, client) => run(client)));
process.send(applied / ((performance.now() - start) / 1000), () => process.exit());
