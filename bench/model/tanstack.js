import { BasicIndex, BTreeIndex, count, createCollection, createLiveQueryCollection, eq, sum } from '@tanstack/db';

async function open(records) {
  let source;
  const receive = (type, values) => {
    source.begin();
    for (const value of values) source.write({ type, value });
    source.commit();
  };
  const collection = createCollection({
    getKey: ({ id }) => id,
    gcTime: 0,
    sync: {
      sync(given) {
        source = given;
        receive('insert', records);
        source.markReady();
      },
    },
    onUpdate: async ({ transaction }) =>
      receive(
        'update',
        transaction.mutations.map(({ modified }) => modified),
      ),
  });
  await collection.preload();
  return { collection, receive };
}

export async function load(records) {
  const sources = { customers: await open(records.customers), orders: await open(records.orders) };
  const [customers, orders] = [sources.customers.collection, sources.orders.collection];
  const joined = (q) =>
    q
      .from({ order: orders })
      .innerJoin({ customer: customers }, ({ order, customer }) => eq(order.customer, customer.id))
      .where(({ order }) => eq(order.status, 'open'))
      .select(({ order, customer }) => ({ ...order, customer }));
  const queries = {
    // A left join lets it read only the first orders from its index.
    total: (q) =>
      q
        .from({ order: orders })
        .leftJoin({ customer: customers }, ({ order, customer }) => eq(order.customer, customer.id))
        .where(({ order }) => eq(order.status, 'open'))
        .select(({ order, customer }) => ({ ...order, customer }))
        .orderBy(({ order }) => order.total, 'desc')
        .limit(50),
    name: (q) =>
      joined(q)
        .orderBy(({ customer }) => customer.name)
        .orderBy(({ order }) => order.total, 'desc')
        .limit(50),
    sum: (q) =>
      q
        .from({ order: orders })
        .groupBy(({ order }) => order.status)
        .select(({ order }) => ({ status: order.status, count: count(order.id), total: sum(order.total) }))
        .orderBy(({ order }) => order.status),
  };
  const indexes = {
    total: [
      [orders, 'total', BTreeIndex],
      [orders, 'status', BasicIndex],
      [customers, 'id', BasicIndex],
    ],
    name: [
      [orders, 'status', BasicIndex],
      [orders, 'customer', BasicIndex],
      [customers, 'id', BasicIndex],
      [customers, 'name', BTreeIndex],
    ],
    sum: [],
  };
  return {
    index(name) {
      for (const [collection, field, indexType] of indexes[name])
        collection.createIndex((row) => row[field], { indexType });
    },
    async open(name, show) {
      const rows = createLiveQueryCollection({ query: queries[name], startSync: true });
      if (!rows.isReady()) await rows.preload();
      const subscription = rows.subscribeChanges(() => show(rows.toArray));
      show(rows.toArray);
      return () => {
        subscription.unsubscribe();
        return rows.cleanup();
      };
    },
    writes: {
      update: (name, id, patch) =>
        sources[name].collection.update(id, (draft) => void Object.assign(draft, patch)).isPersisted.promise,
      // As a change from its server, with no optimistic state and no transaction.
      receive: (name, id, patch) => sources[name].receive('update', [{ id, ...patch }]),
    },
    totalOf: ({ total }) => total,
  };
}
