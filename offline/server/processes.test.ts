import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { sql } from '../../testing/postgres.js';
import { newDatabase } from '../testing/harness';
import { connect, create, mutation, update } from './testing/client';

const WRITERS = 8;
const ROUNDS = 30;

async function startProcess(database: string, stallAt = '') {
  const script = fileURLToPath(new URL('testing/process.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script, database, stallAt], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const url: string = (await lines.next()).value;
  const forward = async (request: Request) => {
    const { method, headers } = request;
    return fetch(url + new URL(request.url).pathname, { method, headers, body: await request.text() });
  };
  return { child, lines, fetch: forward };
}

test('two processes, one killed in a transaction: each edit is applied once, and a puller skips no row', async () => {
  const database = await newDatabase();
  const [doomed, survivor] = await Promise.all([startProcess(database, 'w0-14'), startProcess(database)]);
  const killed = doomed.lines.next().then(({ value }) => value === 'stalled' && doomed.child.kill('SIGKILL'));
  let failedOver = 0;

  async function write(user: string, offset: number) {
    const sent = [mutation(create({ id: user, count: 0 }))];
    await connect(survivor, user).push(...sent);
    for (let round = 0; round < ROUNDS; round++) {
      // The count goes 0, 1, 0, 1, so an edit that was not recognised would apply again without a conflict.
      const batch = [
        mutation(update(user, 'count', round % 2, 1 - (round % 2))),
        mutation(create({ id: `${user}-${round}`, count: round })),
      ];
      // The last batch goes again, to the other process, as if its reply had been lost.
      const message = [...sent.slice(-2), ...batch];
      const { body } = await connect((round + offset) % 2 ? survivor : doomed, user)
        .push(...message)
        .catch(() => {
          failedOver++;
          return connect(survivor, user).push(...message);
        });
      expect(body.outcomes).toEqual(message.map(({ id }) => ({ id, results: [{ record: expect.any(Object) }] })));
      sent.push(...batch);
    }
    await connect(survivor, user).push(...sent.slice(0, 3));
  }

  let writing = true;
  const seen: [string, any][] = [];
  async function follow() {
    let cursor = null;
    for (let last = false; !last; ) {
      last = !writing;
      const pulled = await connect(survivor, 'reader').pullAll(cursor);
      expect(pulled.reset).toBe(cursor === null);
      seen.push(...pulled.records);
      cursor = pulled.cursor;
    }
  }
  const users = Array.from({ length: WRITERS }, (_, n) => `w${n}`);
  const writers = Promise.all(users.map(write)).finally(() => {
    writing = false;
  });
  await Promise.all([writers, follow()]);

  expect(await killed).toBe(true);
  expect(failedOver).toBeGreaterThan(0);
  const created = users.flatMap((user) => Array.from({ length: ROUNDS }, (_, round) => `${user}-${round}`));
  expect(
    seen
      .map(([key]) => key)
      .filter((key) => key.includes('-'))
      .sort(),
  ).toEqual(created.sort());
  const latest = new Map(seen);
  expect(users.map((user) => latest.get(user).count)).toEqual(users.map(() => ROUNDS % 2));
  // Every applied edit takes one version.
  const edits = String(WRITERS * (1 + 2 * ROUNDS));
  const totals = await sql(database, 'SELECT version, (SELECT count(*) FROM haversack_outcomes) FROM haversack_spaces');
  expect(totals).toEqual([{ version: edits, count: edits }]);
});
