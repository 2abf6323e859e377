import { expect, test } from 'vitest';
import { sql } from '../../testing/postgres.js';
import { newDatabase, startServer } from '../testing/harness';

test('a record is looked up by its key, also in a collection that the statistics do not know', async () => {
  const database = await newDatabase();
  const server = await startServer({ database });
  await server
    .collection('team', 'sites')
    .putMany(Array.from({ length: 5000 }, (_, i) => ({ id: `a long key ${i}`, name: 'x' })));
  const plan = async (condition: string) =>
    JSON.stringify(
      await sql(
        database,
        `EXPLAIN SELECT * FROM haversack_records WHERE space = 'team' AND collection = 'new' AND ${condition} LIMIT 1`,
      ),
    );
  for (const step of ['SELECT', 'ANALYZE']) {
    await sql(database, step);
    expect(await plan("key = 'a'")).toContain('haversack_records_pkey');
    expect(await plan('version > 0 ORDER BY version')).toContain('haversack_records_by_version');
  }
});
