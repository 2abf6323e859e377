import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { failure } from '../testing/client';
import { DEFINITIONS, idsOf, startOrders } from '../testing/orders';

async function setUp(options = {}) {
  const started = await startOrders(options);
  await started.customers.putMany([
    { id: 'a', name: 'Zoë Ward', city: 'Oslo' },
    { id: 'b', name: 'mills', city: 'Bergen', boss: 'a' },
    { id: 'c', name: 'Abbott' },
  ]);
  await started.products.putMany([
    { id: 'p', name: 'Washer' },
    { id: 'q', name: 'Bolt' },
  ]);
  await started.orders.putMany([
    {
      customer: 'a',
      total: 0.1,
      placed: new Date('2024-03-05T09:00:00Z'),
      due: '2024-03-05T12:00:00+05:00',
      lines: [
        { product: 'p', qty: 2 },
        { product: 'q', qty: 5 },
      ],
    },
    { customer: 'b', total: 0.2, placed: new Date('2024-03-05T07:59:59Z'), due: '2024-03-05T08:00:00Z', note: 'rush' },
    { customer: 'c', total: 5e-7, status: 'shipped', lines: [{ product: 'q', qty: 1 }] },
    { total: 1e21, status: 'shipped' },
  ]);
  const ids = async (query: string) => {
    const { body } = await started.office.get(`rest/orders?${query}`);
    return body.items ? idsOf(body.items).join('') : body;
  };
  return { ...started, ids };
}

const LISTS = {
  'sort=customer': '3214',
  'sort=-customer.name': '1234',
  'sort=customer.city': '2134',
  'sort=-customer.boss.name,-id': '2431',
  'sort=due': '1234',
  'sort=-status,placed': '3421',
  'q=zoe': '1',
  'q=MILLS+rush': '2',
  'q=bolt': '13',
  'q=oslo': '',
  'filter[customer.city]=Oslo&filter[customer.city]=Bergen': '12',
  'filter[customer.city]=': '34',
  'filter[customer.city][ne]=Oslo': '234',
  'filter[customer.city][ne]=': '12',
  'filter[customer.boss.city]=Oslo': '2',
  'filter[customer]=': '4',
  'filter[lines.product]=q': '13',
  'filter[lines.product.name][contains]=wash': '1',
  'filter[lines.qty][gt]=4': '1',
  'filter[status][ne]=open': '34',
  'filter[placed][gte]=2024-03-05T10:00:00%2B02:00&filter[placed][lt]=2025': '1',
  'filter[placed][lte]=2024-03-05T09:59:59+02:00': '2',
  'filter[placed][lte]=2024-03-05T09:00:00Z': '12',
  'filter[placed]=2024-03-05T04:00:00-05:00': '1',
  'filter[due][lt]=2024-03-05T08:00Z': '1',
  'filter[total]=5e-7': '3',
  'filter[total]=1e%2B21': '4',
  'filter[total]=0.10': '1',
  'filter[total][lte]=5e-7': '3',
  'filter[total][gt]=1E3': '4',
  'filter[total][gt]=1e999': '',
};

test.each(['PostgreSQL', 'PGlite'])(
  'lists follow references, and compare moments and numbers by value, on %s',
  async (name) => {
    const { ids, office, orders } = await setUp(name === 'PGlite' ? { database: 'memory://' } : {});
    for (const [query, expected] of Object.entries(LISTS)) expect(await ids(query), query).toBe(expected);
    expect(
      (await office.get('rest/orders/-/totals?groupBy=status&sum=total,lines.qty&filter[id][lt]=4')).body.items,
    ).toEqual([
      { status: 'open', count: 2, sum: { total: 0.3, 'lines.qty': 7 } },
      { status: 'shipped', count: 1, sum: { total: 5e-7, 'lines.qty': 1 } },
    ]);
    expect(await orders.aggregate({ groupBy: 'customer.city' })).toMatchObject([
      { 'customer.city': 'Bergen' },
      { 'customer.city': 'Oslo' },
      { 'customer.city': null, count: 2 },
    ]);
    expect(await orders.aggregate({ sum: ['total'], search: 'nothing' })).toEqual([{ count: 0, sum: { total: 0 } }]);
    expect(await orders.history(1)).toMatchObject([{ op: 'create', at: expect.any(Date) }]);
    for (const query of [
      '/-/totals?sum=totl',
      '/-/totals?groupBy=lines.product',
      `?sort=customer${'.boss'.repeat(9)}.name`,
    ])
      expect(await office.get(`rest/orders${query}`)).toMatchObject(failure(400, 'bad-request'));
  },
);

test('a title that is a function is sorted and searched by too', async () => {
  const title = ({ name, city = 'nowhere' }: any) => `${city}: ${name}`;
  const { ids } = await setUp({ definitions: { ...DEFINITIONS, customers: { ...DEFINITIONS.customers, title } } });
  expect([await ids('sort=customer'), await ids('q=nowhere')]).toEqual(['2314', '3']);
});

test('a batch is applied whole, links its new records, and names the write that fails', async () => {
  const { office, orders, of } = await setUp();
  const batch = (writes: unknown, headers = {}) => office.send('POST', 'batch', { writes }, headers);
  const writes = [
    { op: 'create', collection: 'notes', record: { order: -1 } },
    { op: 'create', collection: 'orders', record: { id: -1, customer: 'a' } },
    { op: 'update', collection: 'orders', key: 1, record: { note: 'x' } },
    { op: 'delete', collection: 'orders', key: 2 },
  ];
  for (const [last, status] of [
    [{ op: 'delete', collection: 'customers', key: 'c' }, 409],
    [{ op: 'update', collection: 'orders', key: 3, record: { customer: 'nobody' } }, 422],
    [{ op: 'replace', collection: 'orders', key: 3, record: {}, ifMatch: '"0"' }, 412],
    [{ op: 'delete', collection: 'orders', key: 99 }, 404],
    [{ op: 'create', collection: 'orders' }, 400],
    [null, 400],
  ] as const)
    expect(await batch([...writes, last])).toMatchObject({ status, body: { index: 4 } });
  expect(await batch(Array(1001).fill(writes[3]))).toMatchObject(failure(413, 'too-large'));
  for (const _ of ['sent', 'sent again'])
    expect((await batch(writes, { 'idempotency-key': 'k' })).body.results).toMatchObject([
      { record: { order: 5 } },
      { key: '5' },
      { record: { note: 'x' } },
      { record: null },
    ]);
  expect([idsOf(await orders.list()), await of('notes').list()]).toEqual([[1, 3, 4, 5], [{ id: 1, order: 5 }]]);
});

test('the OpenAPI description is valid, and says what the model does', async () => {
  const { body } = await (await startOrders()).office.get('openapi.json');
  expect(await new Validator().validate(body)).toEqual({ valid: true });
  const { orders, 'orders.input': input, customers } = body.components.schemas;
  expect(orders.properties).toMatchObject({
    number: { type: 'integer', minimum: 1000, readOnly: true },
    placed: { format: 'date-time' },
    status: { enum: ['open', 'shipped'] },
    lines: { items: { properties: { product: { 'x-references': 'products' } }, required: ['product', 'qty'] } },
  });
  expect([input.required, customers.required, body.servers]).toEqual([[], ['id', 'name'], [{ url: '/sync' }]]);
  expect(Object.keys(body.paths).filter((path) => path.endsWith('history'))).toEqual(['/rest/orders/{key}/history']);
});
