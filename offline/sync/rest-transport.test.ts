import { transact } from 'haversack/offline';
import { describe, expect, test } from 'vitest';
import { startServer, URL_BASE } from '../testing/harness';
import { connect, loseReply, type Row, startApi } from '../testing/rest-api';

const north = { id: 'n', name: 'North', city: 'Oslo' };
const numbered = (count: number) => Array.from({ length: count }, (_, at) => ({ id: `s${at}`, name: `Site ${at}` }));

describe('writes', () => {
  test('a create is a POST, an update a PATCH of what changed, a removed field a PUT, and a delete a DELETE', async () => {
    const api = await startApi();
    const { sites } = connect(api.url);
    await sites.put(north);
    await sites.update('n', { name: 'Northern' });
    await sites.update('n', { city: undefined });
    await sites.sync();
    expect(api.rows()).toEqual([{ id: 'n', name: 'Northern' }]);
    await sites.remove('n');
    await sites.sync();
    expect(api.writes.map(({ call, body }) => [call, body])).toEqual([
      ['POST /api/sites', north],
      ['PATCH /api/sites/n', { name: 'Northern' }],
      ['PUT /api/sites/n', { id: 'n', name: 'Northern' }],
      ['DELETE /api/sites/n', {}],
    ]);
    expect([api.rows(), sites.items(), sites.pending()]).toEqual([[], [], 0]);
  });

  test.each(['POST', 'PATCH', 'DELETE'])('a %s whose reply is lost is not made again', async (method) => {
    const api = await startApi();
    const { sites, device } = connect(api.url);
    await sites.put(north);
    await sites.update('n', { name: 'Northern' });
    await sites.remove('n');
    loseReply(device, method);
    await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/network' });
    await sites.sync();
    expect(api.writes.map(({ call }) => call.split(' ')[0])).toEqual(['POST', 'PATCH', 'DELETE']);
    expect([api.rows(), sites.conflicts(), sites.pending()]).toEqual([[], [], 0]);
  });

  test('an idempotency key outlasts a lost reply and a reload, and each edit has its own', async () => {
    const api = await startApi();
    const made = new Map<string, Row>();
    api.before = ({ method, headers }, response, next) => {
      const key = headers['idempotency-key'];
      if (made.has(key)) return response.status(201).json(made.get(key));
      if (method === 'POST') response.on('finish', () => made.set(key, response.locals.data));
      next();
    };
    const { sites, device, close, openTab } = connect(api.url, { sendKey: false });
    await sites.putMany([north, { id: 's', name: 'South' }]);
    loseReply(device, 'POST');
    await expect(sites.sync()).rejects.toThrow();
    close();
    await openTab().sites.sync();
    const [first, again, other] = api.writes.map(({ key }) => key);
    expect(again).toBe(first);
    expect(other).not.toBe(first);
    expect(api.rows().map(({ name }) => name)).toEqual(['North', 'South']);
  });

  test('dates go as ISO text and come back through revive', async () => {
    const api = await startApi();
    const revive = (record: Row) => ({ ...record, visited: new Date(record.visited) });
    const { sites, device } = connect(api.url, { revive });
    await sites.put({ ...north, visited: new Date(0) });
    await sites.update('n', { visited: new Date(1000) });
    loseReply(device, 'PATCH');
    await expect(sites.sync()).rejects.toThrow();
    await sites.sync();
    expect([api.rows()[0].visited, sites.conflicts()]).toEqual(['1970-01-01T00:00:01.000Z', []]);
    const other = connect(api.url, { revive }).sites;
    await other.sync();
    expect(other.get('n')?.visited).toEqual(new Date(1000));
  });

  test('a record wrapped in "data" is unwrapped', async () => {
    const api = await startApi();
    const { sites, device } = connect(api.url);
    device.link = async (request, forward) => {
      const reply = await forward(request);
      return Response.json({ data: await reply.json() }, { status: reply.status });
    };
    await sites.put(north);
    await sites.sync();
    expect([sites.items(), sites.pending()]).toEqual([[north], 0]);
  });

  test.each([
    ['an attachment', { id: 'n', photo: new Blob(['x']) }],
    ['a key that would address the parent', { id: '..' }],
  ])('%s is rejected without a write', async (_, record) => {
    const api = await startApi();
    const { sites } = connect(api.url);
    await sites.put(record);
    await sites.sync();
    expect([sites.rejected(), api.writes]).toMatchObject([[{ code: 'offline/unsupported' }], []]);
  });
});

describe('keys that the server assigns', () => {
  test('the record and its queued edits move, and the old key still works', async () => {
    const api = await startApi();
    const { sites, close, openTab } = connect(api.url, { sendKey: false });
    await sites.put(north);
    await sites.update('n', { name: 'Northern' });
    await sites.sync();
    expect(sites.items()).toEqual([{ ...north, id: 1, name: 'Northern' }]);
    close();
    const reloaded = openTab().sites;
    await reloaded.ready;
    await reloaded.update('n', { city: 'Bergen' });
    await reloaded.sync();
    expect(api.rows()).toEqual([{ id: 1, name: 'Northern', city: 'Bergen' }]);
    expect([reloaded.get('n'), reloaded.statusOf('n')]).toEqual([api.rows()[0], 'synced']);
  });

  test('fields that refer to the record follow, by name or by "references", and no others', async () => {
    const api = await startApi();
    const references = { visits: { place: 'sites', ownerId: 'people' } };
    const { sites, openVisits } = connect(api.url, { sendKey: false, references });
    const visits = openVisits();
    await sites.put(north);
    await visits.put({ id: 'v', siteId: 'n', site_ids: ['x', 'n'], place: 'n', ownerId: 'n', note: 'n' });
    await sites.sync();
    expect(api.rows('visits')).toEqual([{ id: 1, siteId: 1, site_ids: ['x', 1], place: 1, ownerId: 'n', note: 'n' }]);
    expect(visits.items()).toEqual(api.rows('visits'));
  });

  test('a numeric key is followed only through "references"', async () => {
    const api = await startApi();
    const { sites, openVisits } = connect(api.url, { sendKey: false, references: { visits: { siteId: 'sites' } } });
    await sites.put({ id: -1, name: 'North' });
    await openVisits().put({ id: 'v', siteId: -1, personId: -1 });
    await sites.sync();
    expect(api.rows('visits')).toEqual([{ id: 1, siteId: 1, personId: -1 }]);
  });

  test('the later edits of the same transaction follow too', async () => {
    const api = await startApi({ visits: [{ id: 7 }] });
    const { sites, openVisits } = connect(api.url, { sendKey: false });
    const visits = openVisits();
    await visits.sync();
    await transact(() => {
      sites.put(north);
      visits.put({ id: 'v', siteId: 'n' });
      visits.update(7, { siteId: 'n' });
      sites.update('n', { city: 'Bergen' });
    });
    await sites.sync();
    expect(api.rows()).toEqual([{ id: 1, name: 'North', city: 'Bergen' }]);
    expect(api.rows('visits').map(({ siteId }) => siteId)).toEqual([1, 1]);
    expect([sites.items(), visits.items(), sites.conflicts()]).toEqual([api.rows(), api.rows('visits'), []]);
  });

  test.each([
    ['with a Location', { location: '/api/sites/9/?view=full' }, 9],
    ['with none', {}, undefined],
  ])('an empty 201 %s ends the create', async (_, headers, aliased) => {
    const api = await startApi();
    api.before = ({ method, body }, response, next) => {
      if (method !== 'POST') return next();
      api.rows().push({ ...body, id: 9 });
      response.status(201).set(headers).end();
    };
    const { sites } = connect(api.url, { sendKey: false });
    await sites.put(north);
    await sites.sync();
    expect([sites.items(), sites.pending(), sites.get('n')?.id]).toEqual([[{ ...north, id: 9 }], 0, aliased]);
  });
});

describe('conflicts and failures', () => {
  test('different fields both stand, and the same field is a conflict', async () => {
    const api = await startApi({ sites: [north] });
    const { sites } = connect(api.url);
    await sites.sync();
    Object.assign(api.rows()[0], { name: 'Theirs', count: 2 });
    await sites.update('n', { name: 'Mine', city: 'Bergen' });
    await sites.sync();
    expect(api.rows()).toEqual([{ id: 'n', name: 'Theirs', city: 'Bergen', count: 2 }]);
    expect(sites.conflicts()).toMatchObject([{ fields: ['name'], local: { name: 'Mine' } }]);
    await sites.resolve(sites.conflicts()[0], 'local');
    await sites.sync();
    expect(api.rows()[0].name).toBe('Mine');
  });

  test.each(['GET', 'PATCH'])('an edit to a record deleted just before its %s is a conflict', async (method) => {
    const api = await startApi({ sites: [north] });
    const { sites } = connect(api.url);
    await sites.sync();
    await sites.update('n', { name: 'Mine' });
    api.before = (request, _response, next) => {
      if (request.method === method) api.rows().length = 0;
      next();
    };
    await sites.sync();
    expect(sites.conflicts()).toMatchObject([{ local: { name: 'Mine' }, remote: undefined }]);
  });

  test('deleting a record that someone has changed is a conflict', async () => {
    const api = await startApi({ sites: [north] });
    const { sites } = connect(api.url);
    await sites.sync();
    api.rows()[0].name = 'Theirs';
    await sites.remove('n');
    await sites.sync();
    expect([sites.conflicts(), api.writes]).toMatchObject([[{ local: undefined, remote: { name: 'Theirs' } }], []]);
  });

  test('a refusal waits with its field errors while other edits go on', async () => {
    const api = await startApi();
    api.before = ({ body }, response, next) =>
      body.name === '' ? response.status(422).json({ message: 'Not valid', errors: { name: 'Required' } }) : next();
    const { sites } = connect(api.url);
    await sites.putMany([{ id: 'bad', name: '' }, north]);
    await sites.sync();
    expect(api.rows()).toEqual([north]);
    expect(sites.rejected()).toMatchObject([{ key: 'bad', reason: 'Not valid', errors: { name: ['Required'] } }]);
    await sites.retry(sites.rejected()[0], { name: 'Mended' });
    await sites.sync();
    expect(api.rows()).toEqual([north, { id: 'bad', name: 'Mended' }]);
  });

  const edits = { POST: { id: 's', name: 'South' }, PATCH: { ...north, name: 'Northern' }, DELETE: undefined };

  /** Has `answer` meet each kind of edit, at its read and then at its write, and expects the edit to outlast it. */
  async function expectEditsKept(answer: (response: any) => void, writesOnly = false) {
    for (const [method, record] of Object.entries(edits)) {
      for (const from of writesOnly ? [method] : ['GET', method]) {
        const api = await startApi({ sites: [north] });
        const { sites } = connect(api.url);
        await sites.sync();
        await (record ? sites.put(record) : sites.remove('n'));
        const { before } = api;
        let isInTheWay = false;
        api.before = (request, response, next) => {
          isInTheWay = request.method === from || (isInTheWay && !writesOnly);
          return isInTheWay ? answer(response) : next();
        };
        await expect(sites.sync()).rejects.toThrow();
        expect([sites.pending(), sites.rejected(), sites.conflicts()]).toEqual([1, [], []]);
        api.before = before;
        await sites.sync();
        expect(api.rows().at(-1)).toEqual(record);
      }
    }
  }

  test.each([401, 408, 429, 500, 503])('a %i refuses nothing', (status) =>
    expectEditsKept((response) => response.status(status).json({ message: 'Not now' })),
  );

  test('a 412 that keeps coming refuses nothing', () =>
    expectEditsKept((response) => response.status(412).json({}), true));

  test.each([200, 403, 404, 511])("a portal's HTML with status %i takes nothing from the outbox", (status) =>
    expectEditsKept((response) => response.status(status).send('<h1>Sign in to the Wi-Fi</h1>')),
  );

  test("the API's own HTML 403 is a refusal", async () => {
    const api = await startApi();
    api.before = ({ method }, response, next) => (method === 'POST' ? response.status(403).send('<p>No</p>') : next());
    const { sites } = connect(api.url);
    await sites.put(north);
    await sites.sync();
    expect(sites.rejected()).toMatchObject([{ code: 'offline/http', record: north }]);
  });
});

describe('lists', () => {
  const listQuery = () => ({ _page: '1', _limit: '2' });

  test('Link headers are followed, and a record that is no longer listed goes', async () => {
    const api = await startApi({ sites: numbered(5) });
    const { sites } = connect(api.url, { listQuery });
    await sites.sync();
    expect(sites.items()).toEqual(numbered(5));
    api.rows().pop();
    await sites.sync();
    expect([sites.items(), api.writes]).toEqual([numbered(4), []]);
  });

  test('a record that a deletion shifts between pages is not taken for deleted', async () => {
    const api = await startApi({ sites: numbered(5) });
    const { sites } = connect(api.url, { listQuery });
    await sites.sync();
    api.before = ({ query }, _response, next) => {
      if (query._page === '2' && api.rows().length === 5) api.rows().shift();
      next();
    };
    await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/partial-list' });
    expect(sites.get('s2')).toBeDefined();
    await sites.sync();
    expect(sites.items()).toEqual(numbered(5).slice(1));
  });

  const [head, tail] = [numbered(3).slice(0, 2), numbered(3).slice(2)];

  test.each([
    ['a relative Link', head, { link: '<?after=s1>; rel="next"' }, {}],
    [
      'a Link that names the API by another address',
      head,
      { link: '<http://127.0.0.1/api/sites?after=s1>; rel=next' },
      {},
    ],
    ['an address in the body', { results: head, next: '/api/sites?after=s1' }, {}, {}],
    [
      '"items" and "nextPage"',
      { rows: head, cursor: 's1' },
      {},
      { items: (body: any) => body.rows ?? body, nextPage: (body: any) => body.cursor && `sites?after=${body.cursor}` },
    ],
  ])('pages are found through %s', async (_, body, headers, options) => {
    const api = await startApi();
    api.before = ({ url }, response) =>
      url === '/api/sites?after=s1' ? response.json(tail) : response.set(headers).json(body);
    const { sites } = connect(api.url, options);
    await sites.sync();
    expect(sites.items()).toEqual(numbered(3));
  });

  test.each([
    ['X-Total-Count', head, { 'x-total-count': '3' }],
    ['Content-Range', head, { 'content-range': 'sites 0-1/3' }],
    ['a total', { data: head, meta: { total: 3 } }, {}],
    ['a page number that the API ignores', { items: head, page: 1, total: 3 }, {}],
    ['has_more', { data: head, has_more: true }, {}],
    ['a Link to itself', head, { link: '</api/sites>; rel="next"' }],
    ['a Link out of the API', head, { link: '</elsewhere>; rel="next"' }],
  ])('a list shown to be partial by %s fails the pull and removes nothing', async (_, body, headers) => {
    const api = await startApi({ sites: numbered(3) });
    const { sites } = connect(api.url);
    await sites.sync();
    api.before = (_request, response) => response.set(headers).json(body);
    await expect(sites.sync()).rejects.toMatchObject({ code: 'offline/partial-list' });
    expect([sites.items(), sites.online()]).toEqual([numbered(3), true]);
  });
});

describe("the sync server's REST face", () => {
  async function start() {
    const server = await startServer();
    return { stored: server.collection('team', 'sites'), ...connect(`${URL_BASE}/rest`, {}, server) };
  }

  test('every page is pulled', async () => {
    const { stored, sites } = await start();
    await stored.putMany(numbered(120));
    await sites.sync();
    expect(new Set(sites.items())).toEqual(new Set(numbered(120)));
  });

  test('edits arrive, and an invalid one is rejected with its field', async () => {
    const { stored, sites } = await start();
    await sites.putMany([north, { id: 'gone', name: 'Gone' }, { id: 'bad', name: '' }]);
    await sites.update('n', { name: 'Northern' });
    await sites.update('n', { city: undefined });
    await sites.remove('gone');
    await sites.sync();
    expect([await stored.get('n'), await stored.get('gone')]).toEqual([{ id: 'n', name: 'Northern' }, undefined]);
    expect(sites.rejected()).toMatchObject([{ code: 'sync/invalid', errors: { name: [expect.any(String)] } }]);
  });

  test('If-Match catches a write that lands between the read and the PATCH', async () => {
    const { stored, sites, device } = await start();
    await stored.put(north);
    await sites.sync();
    await sites.update('n', { name: 'Mine', city: 'Bergen' });
    device.link = async (request, forward) => {
      if (request.method === 'PATCH') await stored.update('n', { name: 'Theirs' });
      return forward(request);
    };
    await sites.sync();
    expect(await stored.get('n')).toEqual({ id: 'n', name: 'Theirs', city: 'Bergen' });
    expect(sites.conflicts()).toMatchObject([{ fields: ['name'] }]);
  });
});
