// What holds wherever the bytes are kept.
import type { FileStore } from 'haversack/offline/server';
import { describe, expect, test } from 'vitest';
import { sql } from '../../../testing/postgres.js';
import { newDatabase, startServer } from '../../testing/harness';
import { PLACES } from '../testing/stores';
import { heldBody, MIB, noise, sha256, uploader } from '../testing/uploader';

const STORED = { outcomes: [{ results: [{}] }], upload: [] };
const NOTHING = { files: 0, chunks: 0, objects: 0, outside: 0 };

describe.each(Object.entries(PLACES))('with attachments in %s', (_, open) => {
  async function setUp(wrap = (store: FileStore) => store) {
    const [database, place] = [await newDatabase(), await open()];
    const errors: unknown[] = [];
    const files = place.files && wrap(place.files);
    const limits = { attachmentBytes: 32 * MIB };
    const start = () => startServer({ database, files, limits, onError: (error) => errors.push(error) });
    const server = await start();
    async function held() {
      const counts = ['files', 'chunks', 'objects'].map(
        (name) => `(SELECT count(*)::int FROM haversack_${name}) ${name}`,
      );
      return { ...(await sql(database, `SELECT ${counts}`))[0], outside: await place.count() };
    }
    const one = place.files ? { ...NOTHING, objects: 1, outside: 1 } : { ...NOTHING, files: 1 };
    return { database, server, start, ann: uploader(server), errors, held, one, isOutside: Boolean(place.files) };
  }

  test('an upload goes on after a restart and a new announcement, in pieces of any size', async () => {
    const { server, start, ann, held, one } = await setUp();
    const bytes = noise(3 * MIB);
    await ann.push(bytes.length);
    const cuts = [0, 1, 2, 16_386, 2 * MIB + 5];
    for (const [at, end] of cuts.slice(1).entries()) {
      const reply = await ann.patch(cuts[at]!, bytes.subarray(cuts[at], end));
      expect([reply.status, reply.headers.get('upload-offset')]).toEqual([204, `${end}`]);
    }
    await server.close();

    const again = uploader(await start());
    expect(await again.push(bytes.length)).toMatchObject({ outcomes: [], upload: ['f'] });
    expect(await again.offset()).toBe(2 * MIB + 5);
    expect((await again.patch(2 * MIB + 5, bytes.subarray(2 * MIB + 5))).status).toBe(204);
    expect(await again.push(bytes.length)).toMatchObject(STORED);
    expect([await again.offset(), await again.hash()]).toEqual([bytes.length, sha256(bytes)]);
    expect(await held()).toEqual(one);
  });

  test.each([0, 1, MIB, 16 * MIB + 1])('a file of %i bytes comes back whole, by tus or by PUT', async (size) => {
    const { server, ann, held } = await setUp();
    const bytes = noise(size);
    expect(await ann.attach(bytes)).toMatchObject(STORED);
    const bob = uploader(server, { user: 'bob', id: 'g', key: 'b' });
    await bob.push(size);
    for (const _ of ['sent', 'sent again']) expect((await bob.put(bytes)).status).toBe(204);
    await bob.push(size);
    await server.prune({ olderThanMs: 0 });
    expect([await ann.hash(), await bob.hash()]).toEqual([sha256(bytes), sha256(bytes)]);
    for (const key of ['a', 'b']) await server.collection('team', 'sites').remove(key);
    expect(await server.prune({ olderThanMs: 0 })).toMatchObject({ files: 2 });
    expect(await held()).toEqual(NOTHING);
  });

  test.each([300_000, 17 * MIB])('of the copies of a piece that race to two servers, one counts (%i)', async (size) => {
    const { start, ann, held, isOutside, errors } = await setUp();
    const tabs = [ann, uploader(await start()), ann];
    const bytes = noise(size);
    await ann.push(size);
    for (const [from, to] of [
      [0, 100],
      [100, size - 100],
      [size - 100, size],
    ] as const) {
      const replies = await Promise.all(tabs.map((tab) => tab.patch(from, bytes.subarray(from, to))));
      expect(replies.map(({ status }) => status).sort()).toEqual([204, 409, 409]);
      for (const { headers } of replies) expect(headers.get('upload-offset')).toBe(`${to}`);
    }
    expect(await ann.push(size)).toMatchObject(STORED);
    expect(await ann.hash()).toBe(sha256(bytes));
    const { files, objects, outside } = await held();
    expect([files + objects, outside, errors]).toEqual([1, Number(isOutside), []]);
  });

  test('of two users who race for an id with different bytes, one gets it', async () => {
    const { server, start, ann, held, one } = await setUp();
    const users = [ann, uploader(await start(), { user: 'bob', key: 'b' })];
    for (const user of users) await user.push(1000);
    const replies = await Promise.all(users.map((user, seed) => user.patch(0, noise(1000, seed))));
    expect(replies.map(({ status }) => status).sort()).toEqual([204, 422]);
    const won = replies.findIndex(({ status }) => status === 204);
    const [winner, loser] = [users[won]!, users[1 - won]!];
    expect([await winner.push(1000), await loser.push(1000)]).toMatchObject([STORED, { upload: ['f'] }]);
    expect([await winner.hash(), await loser.offset()]).toEqual([sha256(noise(1000, won)), 0]);
    expect(await server.collection('team', 'sites').list()).toHaveLength(1);

    expect(await loser.attach(noise(1000, won))).toMatchObject(STORED);
    expect(await held()).toEqual(one);
  });

  test.each([3 * MIB, 17 * MIB])('a range of a file of %i bytes has its bytes and the digest of all', async (size) => {
    const { ann } = await setUp();
    const bytes = noise(size);
    await ann.push(size);
    await ann.patch(0, bytes.subarray(0, 777));
    await ann.patch(777, bytes.subarray(777));
    await ann.push(size);
    for (const [range, from, to] of [
      ['0-0', 0, 1],
      ['776-777', 776, 778],
      [`${MIB - 1}-${2 * MIB + 9}`, MIB - 1, 2 * MIB + 10],
      [`${size - 5}-`, size - 5, size],
      [`${size - 5}-${size * 2}`, size - 5, size],
      ['-7', size - 7, size],
    ] as const) {
      const reply = await ann.get({ range: `bytes=${range}` });
      expect([reply.status, Object.fromEntries(reply.headers)]).toMatchObject([
        206,
        {
          'content-range': `bytes ${from}-${to - 1}/${size}`,
          'content-length': `${to - from}`,
          'repr-digest': `sha-256=:${sha256(bytes)}:`,
        },
      ]);
      expect(sha256(new Uint8Array(await reply.arrayBuffer()))).toBe(sha256(bytes.subarray(from, to)));
    }
  });

  test('ids and spaces that look like paths are names like any other', async () => {
    const { server, held } = await setUp();
    const pairs = [
      ['../x', '../../y'],
      ['..', 'x/../../y'],
      ['a/b', 'c'],
      ['a', 'b/c'],
      ['a', 'B/C'],
      ['C:\\', "%2e%2e?a#b'é 😀"],
      ['s'.repeat(256), 'é'.repeat(256)],
    ];
    const users = pairs.map(([space, id], at) => uploader(server, { space, id, key: `${at}` }));
    for (const [seed, user] of users.entries()) expect(await user.attach(noise(10, seed))).toMatchObject(STORED);
    for (const [seed, user] of users.entries()) expect(await user.hash()).toBe(sha256(noise(10, seed)));
    const { files, outside } = await held();
    expect(files + outside).toBe(pairs.length);
  });

  test('pruning takes old unused files and abandoned uploads, and leaves the rest', async () => {
    const { database, server, ann, held, one } = await setUp();
    await ann.attach(noise(10));
    const [unused, abandoned, slow] = ['unused', 'abandoned', 'slow'].map((id) => uploader(server, { id, key: id }));
    for (const each of [unused!, abandoned!, slow!]) await each.push(10);
    await unused!.patch(0, noise(10));
    for (const each of [abandoned!, slow!]) await each.patch(0, noise(10).subarray(0, 4));
    expect(await server.prune()).toMatchObject({ files: 0 });
    for (const table of ['files', 'objects', 'chunks', 'uploads'])
      await sql(database, `UPDATE haversack_${table} SET written_at = now() - interval '31 days'`);
    await slow!.patch(4, noise(10).subarray(4, 6));

    expect(await server.prune()).toMatchObject({ files: 1 });
    expect(await held()).toEqual({ ...one, chunks: 2 });
    for (const each of [unused!, abandoned!]) expect((await each.head()).status).toBe(404);
    await slow!.patch(6, noise(10).subarray(6));
    await slow!.push(10);
    expect([await ann.hash(), await slow!.hash()]).toEqual([sha256(noise(10)), sha256(noise(10))]);
  });

  test('an upload that lost a part to pruning starts again, and is never kept with a gap', async () => {
    const { database, ann } = await setUp();
    await ann.push(6);
    for (const at of [0, 2]) await ann.patch(at, 'ab');
    await sql(database, 'DELETE FROM haversack_chunks WHERE start = 2');
    const reply = await ann.patch(4, 'ab');
    expect([reply.status, reply.headers.get('upload-offset')]).toEqual([409, '0']);
    expect(await ann.attach(noise(6))).toMatchObject(STORED);
  });

  test('slow clients hold no lock, transaction or connection', async () => {
    const { database, server, ann } = await setUp();
    const bytes = noise(3 * MIB);
    await ann.attach(bytes);
    const reading = (await ann.get()).body!.getReader();
    await reading.read();
    const finishes = [];
    // More than the pool has connections.
    for (let at = 0; at < 12; at++) {
      const each = uploader(server, { id: `slow ${at}`, key: `${at}` });
      await each.push(MIB + 2);
      const { body, taken, end } = heldBody(bytes.subarray(0, MIB + 1));
      const reply = at % 2 ? each.put(body) : each.patch(0, body);
      await taken;
      finishes.push(() => {
        end(Uint8Array.of(1));
        return reply;
      });
    }
    const open = 'SELECT FROM pg_stat_activity WHERE datname = current_database() AND state LIKE $$idle in%$$';
    expect(await sql(database, open)).toEqual([]);
    expect(await uploader(server, { id: 'g', key: 'b' }).attach(noise(5))).toMatchObject(STORED);
    for (const finish of finishes) expect((await finish()).status).toBe(204);
  });

  test('server code stores a file, and copies it to another record and another space', async () => {
    const { server, held, one } = await setUp();
    const [team, other] = [server.collection('team', 'sites'), server.collection('other', 'sites')];
    const bytes = noise(2 * MIB + 1);
    await team.put({ id: 'a', name: 'Quay' });
    await team.update('a', { photo: new File([bytes], 'quay.png') });
    const { photo } = await team.get('a');
    await team.put({ id: 'b', name: 'Dock', photo });
    expect(await held()).toEqual(one);
    await other.put({ id: 'c', name: 'Pier', photo });
    for (const key of ['a', 'b']) await team.remove(key);
    await server.prune({ olderThanMs: 0 });
    expect(sha256(await (await other.get('c')).photo.bytes())).toBe(sha256(bytes));
    expect(await held()).toEqual(one);
  });

  test('while the bytes cannot be kept, an upload fails and loses nothing; HEAD then finishes it', async () => {
    let isDown = true;
    const { database, start, ann, errors, held, one } = await setUp((store) => ({
      ...store,
      async write(...args) {
        await store.write(...args);
        if (isDown) throw new Error('down');
      },
    }));
    await sql(database, 'ALTER TABLE haversack_files ADD CONSTRAINT down CHECK (false)');
    await ann.push(10);
    expect([(await ann.patch(0, noise(10))).status, (await ann.head()).status]).toEqual([500, 500]);
    expect(errors).toMatchObject(Array(2).fill({ message: expect.stringContaining('down') }));
    expect(await ann.push(10)).toMatchObject({ outcomes: [], upload: ['f'] });

    isDown = false;
    await sql(database, 'ALTER TABLE haversack_files DROP CONSTRAINT down');
    expect(await uploader(await start()).offset()).toBe(10);
    expect(await ann.push(10)).toMatchObject(STORED);
    expect([await ann.hash(), await held()]).toEqual([sha256(noise(10)), one]);
  });

  test('a download whose bytes go missing fails, and does not end as if it were whole', async () => {
    const { server, ann, errors } = await setUp();
    await ann.attach(noise(3 * MIB));
    const reply = await ann.get();
    await server.collection('team', 'sites').remove('a');
    await server.prune({ olderThanMs: 0 });
    await expect(reply.arrayBuffer()).rejects.toThrow();
    expect(errors).toHaveLength(1);
  });

  test('files that are in the database stay readable after a change of store', async () => {
    const { database, ann } = await setUp();
    await uploader(await startServer({ database })).attach(noise(10));
    expect(await ann.hash()).toBe(sha256(noise(10)));
  });
});

describe.each(Object.entries(PLACES).slice(1))('outside the database, in %s', (_, open) => {
  async function setUp() {
    const [database, { files, count }] = [await newDatabase(), await open()];
    const store = { ...files! };
    const errors: unknown[] = [];
    const onError = (error: unknown) => errors.push(error);
    const server = await startServer({ database, files: store, onError });
    return { database, server, store, real: files!, count, errors, onError, ann: uploader(server) };
  }
  const down = () => Promise.reject(new Error('down'));

  test('a store that cannot be read is a 500, and so is a server that lacks it', async () => {
    const { database, store, ann, errors, onError } = await setUp();
    await ann.attach(noise(10));
    store.read = down;
    expect((await ann.get()).status).toBe(500);
    expect((await uploader(await startServer({ database, onError })).get()).status).toBe(500);
    expect(errors).toMatchObject([{ message: 'down' }, { code: 'sync/file-store' }]);
  });

  test('what could not be removed goes with the next pruning', async () => {
    const { server, store, real, ann, count } = await setUp();
    await ann.attach(noise(10));
    await server.collection('team', 'sites').remove('a');
    store.remove = down;
    await expect(server.prune({ olderThanMs: 0 })).rejects.toThrow('down');
    store.remove = real.remove;
    expect(await count()).toBe(1);
    await server.prune();
    expect(await count()).toBe(0);
  });

  test('pruning during a write leaves neither a record without bytes nor bytes without a row', async () => {
    const { server, store, real, count } = await setUp();
    const sites = server.collection('team', 'sites');
    await sites.put({ id: 'b', name: 'Dock' });
    store.write = async (...args) => {
      await real.write(...args);
      await server.prune({ olderThanMs: 0 });
    };
    await expect(sites.put({ id: 'a', name: 'Quay', photo: new Blob(['abc']) })).rejects.toThrow('pruned');
    expect([await sites.get('a'), await count()]).toEqual([undefined, 0]);
  });

  test("the space takes writes while server code's file is on its way to the store", async () => {
    const { server, store, real } = await setUp();
    const sites = server.collection('team', 'sites');
    let writes = 0;
    store.write = async (...args) => {
      await sites.put({ id: `${++writes}`, name: 'Meanwhile' });
      await real.write(...args);
    };
    await sites.put({ id: 'a', name: 'Quay', photo: new Blob(['abc']) });
    await sites.update('a', { photo: new Blob(['xyz']) });
    expect([writes, await (await sites.get('a')).photo.text()]).toEqual([2, 'xyz']);
  });
});
