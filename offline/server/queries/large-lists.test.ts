// A collection that is too large to count at each request.
import { defineModel } from 'haversack/model';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { sql } from '../../../testing/postgres.js';
import { newDatabase, startServer } from '../../testing/harness';
import { connect } from '../testing/client';

const COUNT = 3000;
const schema = z.object({ id: z.string(), status: z.string(), rank: z.number(), at: z.date(), note: z.string() });
const records = Array.from({ length: COUNT }, (_, at) => ({
  id: `r${String(at).padStart(4, '0')}`,
  status: at % 1000 === 7 ? 'rare' : at > 2000 ? 'late' : at % 2 ? 'open' : 'done',
  rank: (at * 37) % 100,
  at: new Date(Date.UTC(2024, 0, 1, at)),
  note: at === 1234 ? '100%_sure' : `note ${at % 3 ? 'north' : 'south'}`,
}));

test('its pages are those of a small one, and a total that is an estimate says so and leads to the last page', async () => {
  const database = await newDatabase();
  const server = await startServer({
    database,
    model: defineModel({ jobs: { schema, indexes: ['status', 'rank', 'at'] } }),
  } as any);
  for (const space of ['small', 'large']) await server.collection(space, 'jobs').putMany(records);
  // The count is all that tells the two apart.
  await sql(database, "UPDATE haversack_sizes SET records = 50001 WHERE space = 'large'");
  const get = async (space: string, query: string) =>
    (await connect(server, 'ann', space).get(`rest/jobs?${query}`)).body;
  let estimates = 0;
  for (const query of [
    'sort=-rank&page=3',
    'filter[status]=open&sort=-at',
    'filter[status]=late&sort=at&pageSize=2',
    'filter[status]=rare&sort=rank',
    'filter[at][gte]=2024-03-01&filter[at][lte]=2024-03-05&sort=-at',
    'filter[rank][gt]=97&sort=status,-rank',
    'q=south&sort=rank',
    'q=0%25_s',
    'q=%25',
  ]) {
    const [exact, page] = [await get('small', query), await get('large', query)];
    expect([page.items, exact.items.length > 0, exact.estimated], query).toEqual([exact.items, true, undefined]);
    if (page.estimated) expect(page.total, query).toBeGreaterThan(page.pageSize);
    else if (!query.startsWith('sort')) expect(page.total, query).toBe(exact.total);
    estimates += page.estimated ? 1 : 0;
  }
  expect([estimates > 0, (await get('small', 'q=%25')).total]).toEqual([true, 1]);
  const newest = await get('large', `filter[at][gte]=${records[COUNT - 60]!.at.toJSON()}&sort=-at`);
  expect([newest.total, newest.estimated]).toEqual([60, undefined]);
  const last = await get('large', 'filter[at][gte]=2024-03-01&filter[at][lte]=2024-03-05&sort=-at&page=3');
  expect([last.items.length, last.total, last.estimated]).toEqual([20, 120, undefined]);
});
