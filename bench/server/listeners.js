// Devices that listen and pull as stores do, and keep nothing. The parent hears each time that all have one more record.
import { once } from 'node:events';
import { get } from 'node:http';
import { post } from './post.js';

const { url, names, devices } = JSON.parse(process.argv[2]);
/** How many devices have had each number of records. */
const reached = [];

async function run(device) {
  const headers = { 'x-user': `user-${device}` };
  const pulls = names.map((collection) => ({ collection, version: 1, cursor: null }));
  let [mark, records, told] = [undefined, 0, -1];
  const [events] = await once(get(`${url}/sync/events`, { headers, agent: false }), 'response');
  for await (const chunk of events) {
    if (!chunk.includes('data:')) continue;
    const [first, ...others] = pulls;
    const page = await post(`${url}/sync/pull`, headers, {
      format: 1,
      speaks: 1.1,
      mark,
      background: true,
      ...first,
      others,
    });
    for (const [at, each] of [page, ...page.others].entries()) {
      pulls[at].cursor = each.cursor;
      records += each.records.length;
      ({ mark } = each);
    }
    if (records === told) continue;
    told = records;
    reached[records] = (reached[records] ?? 0) + 1;
    if (reached[records] === devices) process.send(records);
  }
}

await Promise.all(Array.from({ length: devices }, (_, device) => run(device)));
