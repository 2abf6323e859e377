// Writes that wait for a space share a transaction.
import { AsyncLocalStorage } from 'node:async_hooks';
import { increment } from 'haversack/model';
import { expect, test } from 'vitest';
import { sql } from '../../../testing/postgres.js';
import { newDatabase, Site, startServer } from '../../testing/harness';
import { connect, create, failure, mutation, refused, update } from '../testing/client';
import { startOrders } from '../testing/orders';

const numbers = (count: number) => Array.from({ length: count }, (_, at) => at);
const site = (id: unknown) => ({ id: String(id), name: 'Quay' });

test('pushes at once are committed together, each is stored when it is answered, and its mark holds', async () => {
  const database = await newDatabase();
  const server = await startServer({ database });
  const marks = await Promise.all(
    numbers(60).map(async (at) => {
      const { body } = await connect(server, `u${at}`).push(mutation(create(site(at))));
      return body.mark;
    }),
  );
  const [{ rows, commits }] = await sql(
    database,
    'SELECT count(*)::int AS rows, count(DISTINCT xmin::text)::int AS commits FROM haversack_records',
  );
  expect([rows, commits < 30, new Set(marks).size]).toEqual([60, true, 60]);
  expect((await connect(server).send('POST', 'history', { format: 1, marks })).body.lost).toEqual([]);
});

test('none is answered before the commit, and a commit that fails has acknowledged nothing', async () => {
  const database = await newDatabase();
  const server = await startServer({ database, onError() {} });
  await sql(
    database,
    `CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); RETURN NULL; END $$;
     CREATE CONSTRAINT TRIGGER fail AFTER INSERT ON haversack_records INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail()`,
  );
  const replies = await Promise.all(numbers(10).map((at) => connect(server).push(mutation(create(site(at))))));
  expect([replies.map(({ status }) => status), await server.collection('team', 'sites').list()]).toEqual([
    Array(10).fill(500),
    [],
  ]);
});

test('a resend, and edits of one record, meet in one transaction as they would in several', async () => {
  const server = await startServer();
  const sites = server.collection('team', 'sites');
  await sites.put({ ...site('a'), count: 0 });
  const adding = mutation({ ...update('a', 'count', 0, 1), increments: [{ path: ['count'], by: 1 }] });
  const [ann, bob] = [connect(server), connect(server, 'bob')];
  const [one, other] = await Promise.all([
    ann.apply(update('a', 'name', 'Quay', 'Dock')),
    bob.apply(update('a', 'name', 'Quay', 'Yard')),
    ...numbers(5).flatMap(() => [ann.push(adding), sites.update('a', { count: increment(10) })]),
  ]);
  expect([one, other].filter(({ results }) => results[0].conflicts)).toHaveLength(1);
  expect((await sites.get('a')).count).toBe(51);
});

test.each([
  ['its own statement', 'ALTER TABLE haversack_records ADD CHECK (key <> $$bad$$)'],
  [
    'the commit',
    `CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'No'; END $$;
     CREATE CONSTRAINT TRIGGER fail AFTER INSERT ON haversack_records INITIALLY DEFERRED FOR EACH ROW WHEN (NEW.key = 'bad') EXECUTE FUNCTION fail()`,
  ],
])('a write that the database rejects at %s fails alone, and the others count once', async (_, rule) => {
  const database = await newDatabase();
  const server = await startServer({ database, onError() {} });
  const sites = server.collection('team', 'sites');
  await sites.put({ ...site('a'), count: 0 });
  await sql(database, rule);
  const results = await Promise.allSettled(
    numbers(9).map((at) => (at === 4 ? sites.put(site('bad')) : sites.update('a', { count: increment(1) }))),
  );
  expect(results.map(({ status }) => status)).toEqual(Array(9).fill('fulfilled').with(4, 'rejected'));
  expect(await sites.list()).toEqual([{ ...site('a'), count: 8 }]);
});

test("a write that is refused or throws takes back its hook's writes and its number, and leaves its neighbours'", async () => {
  async function beforeWrite({ after, collection }: any) {
    await collection('products').update('nut', { stock: increment(-1) });
    await collection('products').list();
    if (after.note === 'bug') throw new Error('A bug');
  }
  const { office, products, orders } = await startOrders({ rules: { orders: { beforeWrite } }, onError() {} });
  await products.put({ id: 'nut', name: 'Nut', stock: 100 });
  const records = [{}, { note: 'bug' }, {}, { customer: 'nobody' }, {}];
  const replies = await Promise.all(records.map((record) => office.send('POST', 'rest/orders', record)));
  expect(replies).toMatchObject([
    { status: 201 },
    failure(500, 'server-error'),
    { status: 201 },
    failure(422, 'invalid'),
    { status: 201 },
  ]);
  expect([(await products.get('nut')).stock, (await orders.list()).map(({ number }) => number)]).toEqual([
    97,
    [1000, 1001, 1002],
  ]);
  expect(await Promise.all([1, 2, 3].map(async (key) => (await orders.history(key)).length))).toEqual([1, 1, 1]);
  const twins = await Promise.all(
    numbers(4).map((at) => office.apply(create({ id: `c${at}`, name: 'C', email: 'same' }, 'customers'))),
  );
  expect(twins.slice(1)).toMatchObject(Array(3).fill(refused('invalid')));
});

test("each hook runs in its own request's async context", async () => {
  const context = new AsyncLocalStorage<string>();
  const canWrite = (_: unknown, { user }: { user: string }) => context.getStore() === user;
  const server = await startServer({ collections: { sites: { schema: Site, canWrite } } });
  await Promise.all(
    numbers(5).map((at) => context.run(`u${at}`, () => connect(server, `u${at}`).apply(create(site(at))))),
  );
  expect(await server.collection('team', 'sites').list()).toHaveLength(5);
});
