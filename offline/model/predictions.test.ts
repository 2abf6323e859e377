// What a device makes of the rules while its server is out of reach.
import { effect } from 'haversack';
import { transact } from 'haversack/offline';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createDevice, eventually, offline } from '../testing/harness';
import { depot, idsOf, openShop, shop } from '../testing/shop';

const TAKEN = ['Already in use'];

describe('a duplicate', () => {
  test('is refused on its field, and leaves no trace', async () => {
    const db = await openShop();
    await db.customers.putMany([
      { id: 'a', name: 'A', email: 'a@x' },
      { id: 'b', name: 'B' },
    ]);
    const refusal = { code: 'offline/invalid', errors: { email: TAKEN } };
    await expect(db.customers.put({ id: 'c', name: 'C', email: 'a@x' })).rejects.toMatchObject(refusal);
    await expect(db.customers.update('b', { email: 'a@x' })).rejects.toMatchObject(refusal);
    const twins = ['d', 'e'].map((id) => ({ id, name: id, email: 'twin@x' }));
    await expect(db.customers.putMany(twins)).rejects.toMatchObject(refusal);
    expect([idsOf(db.customers.items()), db.customers.pending()]).toEqual([['a', 'b'], 2]);
  });

  test('is no blank, no value that was given up, and no part of a pair', async () => {
    const db = await openShop();
    await db.customers.putMany(
      ['', '', undefined, undefined, 'a@x'].map((email, at) => ({ id: `${at}`, name: 'A', email })),
    );
    await db.customers.remove('4');
    await db.customers.update('0', { email: 'a@x' });
    await db.products.putMany([
      { name: 'Bolt', supplier: 'acme', sku: '1' },
      { name: 'Nut', supplier: 'acme', sku: '2' },
      { name: 'Nail', supplier: 'zenith', sku: '1' },
    ]);
    await expect(db.products.put({ name: 'Screw', supplier: 'acme', sku: '1' })).rejects.toMatchObject({
      errors: { supplier: TAKEN, sku: TAKEN },
    });
  });

  test('may exist in the middle of a write, which then goes as one', async () => {
    const db = await openShop();
    const pair = (...emails: string[]) => emails.map((email, at) => ({ id: `${at}`, name: 'A', email }));
    await db.customers.putMany(pair('a@x', 'b@x'));
    await db.customers.putMany(pair('b@x', 'a@x'));
    expect(db.customers.queued().map(({ edits }) => edits.length)).toEqual([1, 1, 2]);
  });
});

describe('a deletion', () => {
  async function stock(db: Awaited<ReturnType<typeof openShop>>) {
    await transact(() => {
      db.regions.put({ id: 'n', name: 'North' });
      db.customers.put({ id: 'c', name: 'Zoe', region: 'n' });
      db.products.put({ id: 'p', name: 'Bolt' });
      db.tags.putMany(['t', 'u'].map((id) => ({ id, name: id })));
      db.orders.put({ id: 'o', customer: 'c', tags: ['t', 'u'], lines: [{ id: 'l', product: 'p', qty: 1 }] });
    });
    return db;
  }

  test('is refused while a record refers to it, also at the end of a cascade', async () => {
    const db = await stock(await openShop());
    await expect(db.products.remove('p')).rejects.toMatchObject({
      code: 'sync/referenced',
      message: '"p" cannot be deleted from "products" while records of "orders" refer to it in "lines.product".',
    });
    await db.invoices.put({ id: 'i', order: 'o' });
    await expect(db.regions.remove('n')).rejects.toMatchObject({ code: 'sync/referenced' });
    expect([db.products, db.regions, db.customers, db.orders].map(({ items }) => items().length)).toEqual([1, 1, 1, 1]);

    await transact(() => {
      db.products.remove('p');
      db.orders.update('o', { lines: [] });
    });
    expect(db.products.items()).toEqual([]);
  });

  test('cascades in one step, sends only itself, and is taken back whole', async () => {
    const db = await stock(await openShop());
    const seen: number[][] = [];
    onTestFinished(
      effect(() => void seen.push([db.regions, db.customers, db.orders].map(({ items }) => items().length))),
    );
    await db.regions.remove('n');
    expect(db.regions.queued().at(-1)?.edits).toMatchObject([{ collection: 'regions', key: 'n' }]);
    await db.regions.cancel(db.regions.queued().at(-1)!);
    expect(seen).toEqual([
      [1, 1, 1],
      [0, 0, 0],
      [1, 1, 1],
    ]);
  });

  test('unsets, and a record that is made again does not get its place back', async () => {
    const db = await stock(await openShop());
    await db.tags.remove('t');
    expect(db.orders.get('o')?.tags).toEqual(['u']);
    await expect(db.orders.update('o', { tags: ['u', 't'] })).rejects.toMatchObject({
      errors: { 'tags.1': ['No such record'] },
    });
    await db.tags.put({ id: 't', name: 'Again' });
    expect(db.orders.get('o')?.tags).toEqual(['u']);
  });

  test('shows the same in other tabs, and after a reload', async () => {
    const device = createDevice({ fetch: offline });
    const [db, other] = [await stock(device.tab().openModel(shop)), device.tab().openModel(shop)];
    await eventually(() => expect(other.orders.items()).toHaveLength(1));
    await db.customers.remove('c');
    await eventually(() => expect(other.orders.items()).toEqual([]));
    const reloaded = device.tab().openModel(shop);
    await reloaded.ready;
    expect([reloaded.orders.items(), idsOf(reloaded.regions.items())]).toEqual([[], ['n']]);
  });
});

describe('what the server gives', () => {
  const openDepot = () => createDevice({ fetch: offline }).tab().openModel(depot, { user: 'ann' });

  test('is absent until then, whatever a write says', async () => {
    const db = openDepot();
    const id = db.jobs.newKey();
    await db.jobs.put({ id, site: 1, number: 5000, editor: 'bob' });
    await db.jobs.update(id, { note: 'Mow', raised: new Date() });
    expect(db.jobs.get(id)).toStrictEqual({ id, site: 1, note: 'Mow' });
    await expect(db.jobs.update(id, { hours: 'many' as any })).rejects.toMatchObject({
      errors: { hours: [expect.any(String)] },
    });
  });

  test('has a provisional key, which passes a schema of small numbers and can be referred to', async () => {
    const db = openDepot();
    const site = db.sites.newKey();
    await db.sites.put({ id: site, name: 'Yard' });
    await db.jobs.put({ site, route: { via: [site, 7] } });
    expect(db.jobs.query({ include: ['site'] })()).toMatchObject([{ site: { id: site, name: 'Yard' } }]);
    await expect(db.jobs.put({ site: db.sites.newKey() })).rejects.toMatchObject({
      errors: { site: ['No such record'] },
    });
  });
});
