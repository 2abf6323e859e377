// Two servers on one PostgreSQL and 200 devices, while servers are killed and the database crashes. `--minutes 10`
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { freePort, sql, startPostgres } from '../../testing/postgres.js';
import { median } from '../lib/stats.js';
import { post } from '../server/post.js';
import { startDevice } from './device.js';

const [DEVICES, SPACES] = [200, 10];
const STEP_MS = 10_000;
/** How much the heap of a server that stays up may grow, from the second quarter of its life to the last. */
const MAX_GROWTH = 1.15;

const minutes = Number(parseArgs({ options: { minutes: { type: 'string', default: '10' } } }).values.minutes);
if (!(minutes >= 2)) throw new Error('--minutes takes a number, 2 or more.');
const postgres = await startPostgres({ durable: true });
process.on('exit', () => postgres.stop());
const ports = [await freePort(), await freePort()];
const urls = ports.map((port) => `http://127.0.0.1:${port}`);

async function startServer(port) {
  const child = fork(new URL('server.js', import.meta.url), [postgres.url, port], { execArgv: ['--expose-gc'] });
  await once(child, 'message');
  return child;
}

async function restart(index) {
  servers[index].kill('SIGKILL');
  await once(servers[index], 'exit');
  servers[index] = await startServer(ports[index]);
}

const servers = await Promise.all(ports.map(startServer));
const spaces = Array.from({ length: SPACES }, (_, at) => `space-${at}`);
for (const space of spaces)
  await post(`${urls[0]}/sync/rest/counters`, { 'x-user': 'office', 'x-space': space }, { id: 'all', count: 0 });
const devices = Array.from({ length: DEVICES }, (_, at) =>
  startDevice({ urls, user: `user-${at}`, space: spaces[at % SPACES] }),
);

// The first server stays up until near the end, so that a leak would show.
const [heaps, faults] = [[], { kills: 0, crashes: 0 }];
for (let step = 1, end = Date.now() + minutes * 60_000; Date.now() < end; step++) {
  await sleep(STEP_MS);
  servers[0].send('measure');
  heaps.push((await once(servers[0], 'message'))[0] / 2 ** 20);
  if (step % 6 === 0) {
    postgres.crash();
    faults.crashes++;
  } else if (step % 2 === 1) {
    await restart(1);
    faults.kills++;
  }
}
await restart(0);
faults.kills++;
await Promise.all(devices.map((device) => device.stop()));
await Promise.all(devices.map((device) => device.catchUp()));
for (const server of servers) server.kill('SIGKILL');

const problems = [];
const sum = (some, count) => some.reduce((total, device) => total + count(device), 0);
const stored = await sql(
  postgres.url,
  "SELECT space, collection, key, data -> 'count' AS count FROM haversack_records WHERE data IS NOT NULL",
);
for (const space of spaces) {
  const [own, rows] = [devices, stored].map((all) => all.filter((each) => each.space === space));
  const [wanted, { count }] = [
    sum(own, (device) => device.acknowledged),
    rows.find((row) => row.collection === 'counters'),
  ];
  if (count !== wanted) problems.push(`${space} counts ${count}, and ${wanted} increments were acknowledged.`);
  if (own.some((device) => device.count !== count)) problems.push(`A device of ${space} lacks the last count.`);
  const notes = rows.filter((row) => row.collection === 'notes').map((row) => row.key);
  if (String(notes.sort()) !== String(own.flatMap((device) => device.notes).sort()))
    problems.push(`The notes of ${space} are not those acknowledged.`);
}
const quarter = (at) => median(heaps.slice((at * heaps.length) >> 2, ((at + 1) * heaps.length) >> 2));
if (quarter(3) > quarter(1) * MAX_GROWTH) problems.push('The heap has grown.');

console.log(
  `${sum(devices, (device) => device.acknowledged)} mutations in ${minutes} minutes, and ${sum(devices, (device) => device.resends)} requests sent again.`,
);
console.log(`${faults.kills} servers killed, and ${faults.crashes} crashes of the database.`);
console.log(`Heap by quarter: ${[0, 1, 2, 3].map((at) => quarter(at).toFixed(1)).join(', ')} MB.`);
console.log(problems.join('\n') || 'No edit was lost or doubled.');
process.exit(problems.length > 0 ? 1 : 0);
