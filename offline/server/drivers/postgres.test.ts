import { setTimeout as sleep } from 'node:timers/promises';
import { defineModel } from 'haversack/model';
import { getSetupSql } from 'haversack/offline/server';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PGBOUNCER, startPgBouncer } from '../../../testing/pgbouncer.js';
import { sql } from '../../../testing/postgres.js';
import { startRelay } from '../../../testing/relay.js';
import { authenticate, newDatabase, Site, startServer } from '../../testing/harness';
import { createSyncServer } from '../index';
import { connect, create, mutation } from '../testing/client';
import { DEFINITIONS, startOrders } from '../testing/orders';

const CHANGED = 'data: changed\n\n';
const site = (id: string) => ({ id, name: 'Quay' });

describe.concurrent('when connections go silent', () => {
  /** Its own, since these tests run together. */
  async function start(finished: typeof onTestFinished, canWrite?: (site: Site) => Promise<boolean>) {
    const direct = await newDatabase();
    const relay = await startRelay(direct);
    const database = Object.assign(new URL(direct), { port: new URL(relay.url).port }).href;
    const collections = { sites: { schema: Site, canWrite } };
    const [server, other] = await Promise.all(
      [database, direct].map((each) => createSyncServer({ database: each, collections, authenticate, onError() {} })),
    );
    finished(async () => void (await Promise.all([server!.close(), other!.close()]).then(relay.close)));
    return { relay, direct, server: server!, other: other! };
  }

  test('a write that held its space fails, the next go through, and events come again', async ({
    expect,
    onTestFinished,
  }) => {
    let isFirst = true;
    const { relay, server, other } = await start(onTestFinished, async () => {
      if (isFirst) relay.silence();
      isFirst = false;
      return true;
    });
    const ann = connect(server);
    const next = await ann.watch();
    await next();
    const sent = mutation(create(site('a')));
    expect((await ann.push(sent)).status).toBe(500);
    expect((await ann.push(sent)).body.outcomes).toMatchObject([{ results: [{ record: site('a') }] }]);
    const later = await ann.watch();
    await later();
    await other.collection('team', 'sites').put(site('b'));
    expect(await later()).toBe(CHANGED);
    while ((await next()) !== CHANGED);
  });

  test('close() ends, with a query under way', async ({ expect, onTestFinished }) => {
    const { relay, server } = await start(onTestFinished);
    relay.silence(true);
    const pulling = connect(server).pull();
    expect((await connect(server).get('health')).status).toBe(503);
    await server.close();
    expect((await pulling).status).toBe(500);
  });

  test('a query that is only slow is left to run', async ({ expect, onTestFinished }) => {
    const { direct, server } = await start(onTestFinished);
    const locking = sql(direct, 'BEGIN; LOCK haversack_records; SELECT pg_sleep(15); COMMIT');
    await sleep(300);
    expect(await connect(server).apply(create(site('a')))).toHaveProperty('results');
    await locking;
  });
});

test.skipIf(!PGBOUNCER)('behind PgBouncer in transaction mode, a model works and events arrive', async () => {
  const direct = await newDatabase();
  const pooler = await startPgBouncer(direct);
  onTestFinished(pooler.close);
  const [one, two] = [await startOrders({ database: pooler.url }), await startOrders({ database: pooler.url })];
  const next = await two.office.watch();
  await next();
  for (const number of [1000, 1001]) {
    expect(await one.orders.put({})).toMatchObject({ number });
    expect(await next()).toBe(CHANGED);
  }
});

test("the app's own pool is used, and left open", async () => {
  const pool = new pg.Pool({ connectionString: await newDatabase(), max: 1 });
  onTestFinished(() => pool.end());
  const server = await startServer({ database: pool });
  const next = await connect(server).watch();
  await next();
  await connect(server).apply(create(site('a')));
  expect(await next()).toBe(CHANGED);
  await server.close();
  expect((await pool.query('SELECT key FROM haversack_records')).rows).toEqual([{ key: 'a' }]);
});

test('pool options reach the pool', async () => {
  const database = await newDatabase();
  const server = await startServer({ database, pool: { max: 2, application_name: 'shop' } });
  await Promise.all(Array.from({ length: 20 }, () => connect(server).pull()));
  const counted =
    "SELECT count(*)::int FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'shop'";
  // With the one that listens.
  expect(await sql(database, counted)).toEqual([{ count: 3 }]);
});

test('a role that may not create tables is told what to do, and starts once an administrator has', async () => {
  const owner = await newDatabase();
  const role = `role_${new URL(owner).pathname.slice(1)}`;
  await sql(owner, `CREATE ROLE ${role} LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC`);
  const database = Object.assign(new URL(owner), { username: role }).href;
  const notSetUp = { code: 'sync/not-set-up', message: expect.stringContaining('getSetupSql') };
  await expect(startOrders({ database })).rejects.toMatchObject(notSetUp);
  await sql(owner, getSetupSql({ role }));
  await expect(startOrders({ database })).rejects.toMatchObject(notSetUp);
  for (const _ of [1, 2]) await sql(owner, getSetupSql({ model: defineModel(DEFINITIONS as any), role }));
  const errors: unknown[] = [];
  const rules = { orders: { scope: () => ({ crew: 'red' }) } };
  const { server, office, orders } = await startOrders({
    database,
    rules,
    onError: (error: unknown) => errors.push(error),
  });
  await orders.putMany([{ crew: 'red' }, { crew: 'blue' }]);
  for (const _ of [1, 2]) expect((await office.pullAll(null, 'orders')).keys).toEqual(['1']);
  await server.prune({ olderThanMs: 0 });
  expect([errors, await sql(owner, 'SELECT count(*)::int FROM haversack_view_orders')]).toMatchObject([
    [notSetUp],
    [{ count: 2 }],
  ]);
});

test('a database that is not UTF-8 is refused, and left empty', async () => {
  const url = new URL(await newDatabase());
  await sql(url.href, `CREATE DATABASE ${url.pathname.slice(1)}_latin TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'`);
  url.pathname += '_latin';
  await expect(startServer({ database: url.href })).rejects.toMatchObject({
    code: 'sync/bad-encoding',
    message: expect.stringContaining('LATIN1'),
  });
  expect(await sql(url.href, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});

test.each(['a URL', 'a pool'])(
  'with %s, connections that are ended as they open only fail their requests',
  async (kind) => {
    const url = await newDatabase();
    const pool = new pg.Pool({ connectionString: url }).on('error', () => {});
    const server = await startServer({ database: kind === 'a pool' ? pool : url, onError() {} });
    const admin = new pg.Client(url);
    await admin.connect();
    const others = 'FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
    for (let round = 0; round < 25; round++) {
      const pulls = Array.from({ length: 5 }, () => connect(server).pull());
      for (const _ of [1, 2, 3]) await admin.query(`SELECT pg_terminate_backend(pid) ${others}`);
      for (const { status } of await Promise.all(pulls)) expect([200, 500]).toContain(status);
    }
    await expect.poll(async () => (await connect(server).pull()).status, { timeout: 20_000 }).toBe(200);
    await server.close();
    await Promise.all([admin.end(), pool.end()]);
  },
);

test('a database that is read-only for a while is unhealthy, and then takes writes again', async () => {
  const database = await newDatabase();
  const server = await startServer({ database, pool: { max: 1 }, onError() {} });
  const [name, ann] = [new URL(database).pathname.slice(1), connect(server)];
  const admin = process.env.TEST_POSTGRES_URL;
  await sql(admin, `ALTER DATABASE ${name} SET default_transaction_read_only = on`);
  await sql(admin, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [name]);
  await expect.poll(async () => (await ann.pull()).status, { timeout: 20_000 }).toBe(200);
  await expect.poll(async () => (await ann.get('health')).status, { timeout: 20_000 }).toBe(503);
  const sent = mutation(create(site('a')));
  expect((await ann.push(sent)).status).toBe(500);
  await sql(admin, `ALTER DATABASE ${name} RESET default_transaction_read_only`);
  await expect.poll(async () => (await ann.push(sent)).status, { timeout: 20_000 }).toBe(200);
});
