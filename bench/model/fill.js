// Fills a database quickly, with copies of the rows that the server has written for one crew.
import { sql } from '../../testing/postgres.js';

export const PER_CREW = 100;
export const CUSTOMERS_PER_CREW = 10;

/** Every key and unique value of a crew's records has this in it. */
export const tagOf = (crew) => `crew${crew}x`;

export function makeOrder(crew, number) {
  const tag = tagOf(crew);
  const customer = `${tag}c${number % CUSTOMERS_PER_CREW}`;
  return { id: `${tag}o${number}`, crew: tag, customer, code: `${tag}-${number}`, total: number };
}

export async function fill(server, database, space, crews) {
  const customers = Array.from({ length: CUSTOMERS_PER_CREW }, (_, at) => ({ id: `${tagOf(0)}c${at}`, name: 'Zoe' }));
  await server.collection(space, 'customers').putMany(customers);
  await server.collection(space, 'orders').putMany(Array.from({ length: PER_CREW }, (_, at) => makeOrder(0, at)));

  // The model's indexes are quicker to make again than to keep up.
  const indexes = await sql(
    database,
    "SELECT indexname, indexdef FROM pg_indexes WHERE indexname LIKE 'haversack_by_%'",
  );
  for (const { indexname } of indexes) await sql(database, `DROP INDEX ${indexname}`);
  const copied = (column) => `replace(${column}, '${tagOf(0)}', 'crew' || n || 'x')`;
  // The crews take turns, so that the rows of each are spread over the whole table.
  await sql(
    database,
    `INSERT INTO haversack_records (space, collection, key, version, text_version, data, text, search, files, weight, shape)
     SELECT space, collection, ${copied('key')}, next, next, ${copied('text')}::jsonb, ${copied('text')},
       ${copied('search')}, files, weight, shape
     FROM (SELECT *, generate_series(1, ${crews - 1}) AS n FROM haversack_records) r,
       LATERAL (SELECT ${PER_CREW + CUSTOMERS_PER_CREW} + (version - 1) * ${crews - 1} + n AS next) v;
     UPDATE haversack_spaces SET version = (SELECT max(version) FROM haversack_records)`,
  );
  await Promise.all(indexes.map(({ indexdef }) => sql(database, `SET maintenance_work_mem = '512MB'; ${indexdef}`)));
  // A commit of the server's own, for cursors to name.
  await server.collection(space, 'customers').put({ id: 'last', name: 'Abe' });
  await sql(database, 'VACUUM ANALYZE haversack_records');
  await sql(database, 'CHECKPOINT');
}
